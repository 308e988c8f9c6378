//===- Gzip.cpp -----------------------------------------------------------===//
#include "gtac/Support/Gzip.h"
#include "llvm/ADT/ScopeExit.h"

#define ZLIB_CONST
#include <array>
#include <zlib.h>

using namespace gtac;

static constexpr int gzipWindow = 16 + MAX_WBITS;

/// Feeds all of the input through a stream. Returns zlib's last status.
static int pump(z_stream &stream, StringRef input, std::string &output,
                size_t maxBytes, function_ref<int()> step) {
  std::array<Bytef, 1 << 16> block;
  stream.next_in = input.bytes_begin();
  stream.avail_in = input.size();
  int status = Z_OK;
  while (status == Z_OK && output.size() <= maxBytes) {
    stream.next_out = block.data();
    stream.avail_out = block.size();
    status = step();
    output.append(block.data(), stream.next_out);
  }
  return status;
}

bool gtac::isGzip(StringRef bytes) { return bytes.startswith("\x1f\x8b"); }

std::string gtac::compress(StringRef text) {
  constexpr int level = 3;
  z_stream stream{};
  if (deflateInit2(&stream, level, Z_DEFLATED, gzipWindow, MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  auto cleanUp = llvm::make_scope_exit([&] { deflateEnd(&stream); });
  std::string bytes;
  pump(stream, text, bytes, SIZE_MAX,
       [&] { return deflate(&stream, Z_FINISH); });
  return bytes;
}

llvm::Expected<std::string> gtac::decompress(StringRef bytes, size_t maxBytes) {
  z_stream stream{};
  if (inflateInit2(&stream, gzipWindow) != Z_OK)
    throw std::bad_alloc();
  auto cleanUp = llvm::make_scope_exit([&] { inflateEnd(&stream); });
  std::string text;
  int status = pump(stream, bytes, text, maxBytes,
                    [&] { return inflate(&stream, Z_NO_FLUSH); });
  if (text.size() > maxBytes)
    return makeError("it unpacks to more than the limit of {} MiB",
                     maxBytes >> 20);
  if (status != Z_STREAM_END)
    return makeError("it is damaged or cut short");
  return text;
}
