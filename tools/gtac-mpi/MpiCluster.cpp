//===- MpiCluster.cpp - The only file that includes MPI -------------------===//
// MPI's default error handler ends the job, which is what a lost rank should
// do.

#include "gtac/Engine/Distributed/Cluster.h"

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <lz4.h>
#include <mpi.h>

namespace {
class MpiCluster final : public gtac::Cluster {
public:
  MpiCluster() {
    int number = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &number);
    MPI_Comm_rank(MPI_COMM_WORLD, &number);
    rank = number;
    MPI_Comm_size(MPI_COMM_WORLD, &number);
    size = number;
    sends.assign(size_t{4} * size, MPI_REQUEST_NULL);
    buffers.resize(sends.size());
  }
  MpiCluster(const MpiCluster &) = delete;
  ~MpiCluster() override {
    MPI_Waitall(static_cast<int>(sends.size()), sends.data(),
                MPI_STATUSES_IGNORE);
    MPI_Finalize();
  }

  bool canSend() override {
    for (size_t tries = 0; tries < sends.size();
         ++tries, next = (next + 1) % sends.size())
      if (isDone(sends[next]))
        return true;
    return false;
  }

  // A synchronous send ends only once it is received, so the slots bound what
  // MPI buffers too.
  void send(unsigned to, const Words &message) override {
    if (message.size() > LZ4_MAX_INPUT_SIZE / sizeof(uint64_t))
      abort("one state has too many successors to send");
    int bytes = static_cast<int>(message.size() * sizeof(uint64_t));
    std::vector<char> &buffer = buffers[next];
    buffer.resize(sizeof bytes + LZ4_compressBound(bytes));
    std::memcpy(buffer.data(), &bytes, sizeof bytes);
    int length = int{sizeof bytes} +
                 LZ4_compress_default(
                     reinterpret_cast<const char *>(message.data()),
                     &buffer[sizeof bytes], bytes, LZ4_compressBound(bytes));
    MPI_Issend(buffer.data(), length, MPI_BYTE, static_cast<int>(to), 0,
               MPI_COMM_WORLD, &sends[next]);
    bytesSent += length;
  }

  bool receive(Words &message, unsigned &from) override {
    int hasCome = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &hasCome, &status);
    if (!hasCome)
      return false;
    int length = 0;
    int bytes = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    inbox.resize(length);
    MPI_Recv(inbox.data(), length, MPI_BYTE, status.MPI_SOURCE, 0,
             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    std::memcpy(&bytes, inbox.data(), sizeof bytes);
    message.resize(bytes / sizeof(uint64_t));
    if (LZ4_decompress_safe(&inbox[sizeof bytes],
                            reinterpret_cast<char *>(message.data()),
                            length - int{sizeof bytes}, bytes) != bytes)
      abort("a message was damaged");
    from = status.MPI_SOURCE;
    return true;
  }
  uint64_t getBytesSent() const override { return bytesSent; }

  void beginSum(Words &words) override {
    MPI_Iallreduce(MPI_IN_PLACE, words.data(), static_cast<int>(words.size()),
                   MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD, &sum);
  }
  bool isSummed() override { return isDone(sum); }

  std::vector<Words> gather(const Words &own) override {
    int count = static_cast<int>(own.size());
    std::vector<int> counts(size);
    MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT,
                  MPI_COMM_WORLD);
    std::vector<int> starts = {0};
    for (int length : counts)
      starts.push_back(starts.back() + length);
    Words all(starts.back());
    MPI_Allgatherv(own.data(), count, MPI_UINT64_T, all.data(), counts.data(),
                   starts.data(), MPI_UINT64_T, MPI_COMM_WORLD);
    std::vector<Words> byRank(size);
    for (unsigned other = 0; other < size; ++other)
      byRank[other].assign(all.begin() + starts[other],
                           all.begin() + starts[other + 1]);
    return byRank;
  }

  [[noreturn]] void abort(const std::string &message) override {
    std::fprintf(stderr, "gtac: error: %s (seen by rank %u)\n", message.c_str(),
                 rank);
    MPI_Abort(MPI_COMM_WORLD, 2);
    std::_Exit(2);
  }

private:
  static bool isDone(MPI_Request &request) {
    int flag = 0;
    MPI_Test(&request, &flag, MPI_STATUS_IGNORE);
    return flag != 0;
  }

  std::vector<MPI_Request> sends;
  std::vector<std::vector<char>> buffers;
  size_t next = 0;
  std::vector<char> inbox;
  uint64_t bytesSent = 0;
  MPI_Request sum = MPI_REQUEST_NULL;
};
} // namespace

gtac::Cluster *gtacJoinCluster() { return new MpiCluster; }
