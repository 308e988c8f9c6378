//===- Source.cpp ---------------------------------------------------------===//
#include "gtac/Support/Source.h"
#include "gtac/Support/Limits.h"

#include <array>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <unistd.h>

using namespace gtac;

/// Reads in blocks, so that an endless pipe or device meets the size limit.
static llvm::Expected<std::string> readAll(int descriptor) {
  std::string bytes;
  std::array<char, 1 << 16> block;
  while (true) {
    ssize_t count = read(descriptor, block.data(), block.size());
    if (count == 0)
      return bytes;
    if (count < 0)
      return makeError("{}", std::strerror(errno));
    if (bytes.size() + count > limits::fileBytes)
      return makeError("it is larger than the limit of {} MiB",
                       limits::fileBytes >> 20);
    bytes.append(block.data(), count);
  }
}

static std::string getName(StringRef path) {
  return path == "-" ? "<stdin>" : path.str();
}

static llvm::Error cannotRead(StringRef path, StringRef cause) {
  return makeError("cannot read '{}': {}", getName(path), cause);
}

llvm::Expected<std::string> gtac::readFile(StringRef path) {
  bool isStdin = path == "-";
  int descriptor = isStdin ? STDIN_FILENO : open(path.str().c_str(), O_RDONLY);
  if (descriptor < 0)
    return cannotRead(path, std::strerror(errno));
  llvm::Expected<std::string> bytes = readAll(descriptor);
  if (!isStdin)
    close(descriptor);
  if (!bytes)
    return cannotRead(path, toString(bytes.takeError()));
  return bytes;
}

llvm::Expected<const SourceFile &> SourceManager::load(StringRef path) {
  llvm::Expected<std::string> bytes = readFile(path);
  if (!bytes)
    return bytes.takeError();
  llvm::Expected<std::string> text = decodeText(*bytes);
  if (!text)
    return cannotRead(path, toString(text.takeError()));
  if (!files.empty() && files.back().base > UINT32_MAX / 2)
    return cannotRead(path, "the inputs together are too large");
  return add(getName(path), std::move(*text));
}

const SourceFile &SourceManager::add(std::string name, std::string text) {
  uint32_t base =
      files.empty() ? 1 : files.back().base + files.back().text.size() + 2;
  SourceFile &file = files.emplace_back(
      SourceFile{std::move(name), std::move(text), base, {0}});
  for (size_t i = 0; i < file.text.size(); ++i)
    if (file.text[i] == '\n')
      file.lineStarts.push_back(i + 1);
  return file;
}

const SourceFile &SourceManager::getFile(uint32_t offset) const {
  return *std::prev(llvm::partition_point(
      files, [&](const SourceFile &file) { return file.base <= offset; }));
}

SourcePosition SourceManager::locate(SourceRange range) const {
  if (!range.isValid())
    return {};
  const SourceFile &file = getFile(range.begin);
  uint32_t offset = range.begin - file.base;
  auto start = std::prev(llvm::upper_bound(file.lineStarts, offset));
  StringRef line = StringRef(file.text).substr(*start).split('\n').first;
  size_t byte = std::min<size_t>(offset - *start, line.size());
  auto characters = llvm::count_if(line.take_front(byte),
                                   [](char c) { return (c & 0xC0) != 0x80; });
  return {&file, static_cast<unsigned>(start - file.lineStarts.begin() + 1),
          static_cast<unsigned>(characters + 1), line, byte};
}

StringRef SourceManager::getText(SourceRange range) const {
  if (!range.isValid())
    return {};
  const SourceFile &file = getFile(range.begin);
  return StringRef(file.text).slice(range.begin - file.base,
                                    range.end - file.base);
}

std::string SourceManager::describe(SourceRange range) const {
  SourcePosition position = locate(range);
  if (!position.file)
    return {};
  return fmt::format("{}:{}:{}", toValidUtf8(position.file->name),
                     position.line, position.column);
}

void SourceManager::addContext(SourceRange region, std::string description) {
  contexts.emplace_back(region, std::move(description));
}

StringRef SourceManager::getContext(SourceRange range) const {
  for (const auto &[region, description] : llvm::reverse(contexts))
    if (region.begin <= range.begin && range.begin <= region.end)
      return description;
  return {};
}
