#pragma once

#include <chrono>
#include <cstddef>
#include <deque>
#include <thread>
#include <utility>

#include <mpi.h>

#include "ebb/detail/ranks/network.hpp"

namespace ebb::detail {

/// It works on a copy of the communicator, so its messages never meet the host's.
class MpiNetwork final : public Network {
 public:
  explicit MpiNetwork(MPI_Comm communicator) {
    MPI_Comm_dup(communicator, &communicator_);
    // MPI promises nothing after an error, so the ranks could not even agree to stop.
    MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    layout_ = {ask(MPI_Comm_rank, communicator_), ask(MPI_Comm_size, communicator_), ask(MPI_Comm_size, machine)};
    MPI_Comm_free(&machine);
    MPI_Op_create(merge, 1, &merge_);
    // MPI_Finalize deletes these attributes first, while MPI still works.
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, close, &closing_key_, nullptr);
    MPI_Comm_set_attr(MPI_COMM_SELF, closing_key_, this);
  }

  ~MpiNetwork() override {
    if (!std::exchange(is_closing_, true)) MPI_Comm_delete_attr(MPI_COMM_SELF, closing_key_);
    MPI_Comm_free_keyval(&closing_key_);
    for (Transfer& sending : sendings_) MPI_Wait(&sending.request, MPI_STATUS_IGNORE);
    if (ballot_words_ != 0) MPI_Type_free(&ballot_type_);
    MPI_Op_free(&merge_);
    MPI_Comm_free(&communicator_);
  }

  [[nodiscard]] Layout layout() const override { return layout_; }

  void send(unsigned to, Parcel parcel) override {
    while (!sendings_.empty() && is_complete(sendings_.front().request)) sendings_.pop_front();
    Transfer& sending = sendings_.emplace_back(Transfer{to, std::move(parcel)});
    MPI_Isend(sending.parcel.data(), static_cast<int>(sending.parcel.size()), MPI_UINT64_T, static_cast<int>(to), 0,
              communicator_, &sending.request);
  }

  // A long parcel moves only while its sender is inside MPI, so this does not wait for one.
  std::optional<Arrival> receive() override {
    while (begin_receiving()) {
    }
    if (receivings_.empty() || !is_complete(receivings_.front().request)) return std::nullopt;
    Arrival arrival{receivings_.front().peer, std::move(receivings_.front().parcel)};
    receivings_.pop_front();
    return arrival;
  }

  // A ballot is one element, since MPI may split an array of them anywhere.
  void begin_reduction(std::span<std::uint64_t> ballot) override {
    if (ballot.size() != ballot_words_) {
      if (std::exchange(ballot_words_, ballot.size()) != 0) MPI_Type_free(&ballot_type_);
      MPI_Type_contiguous(static_cast<int>(ballot.size()), MPI_UINT64_T, &ballot_type_);
      MPI_Type_commit(&ballot_type_);
    }
    MPI_Iallreduce(MPI_IN_PLACE, ballot.data(), 1, ballot_type_, merge_, communicator_, &reduction_);
  }

  bool is_reduced() override { return is_complete(reduction_); }

  void idle(unsigned times) override {
    times < 4096 ? std::this_thread::yield() : std::this_thread::sleep_for(std::chrono::microseconds(100));
  }

 private:
  struct Transfer {
    unsigned peer;
    Parcel parcel;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  static unsigned ask(int (*question)(MPI_Comm, int*), MPI_Comm communicator) {
    int answer = 0;
    question(communicator, &answer);
    return static_cast<unsigned>(answer);
  }

  static int close(MPI_Comm /*self*/, int /*key*/, void* attribute, void* /*state*/) {
    auto& network = *static_cast<MpiNetwork*>(attribute);
    if (!std::exchange(network.is_closing_, true)) std::exchange(network.on_closing, {})();
    return MPI_SUCCESS;
  }

  static bool is_complete(MPI_Request& request) {
    int complete = 0;
    MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
    return complete != 0;
  }

  // NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the signature.
  static void merge(void* from, void* into, int* count, MPI_Datatype* type) {
    int bytes = 0;
    MPI_Type_size(*type, &bytes);
    const std::size_t words = static_cast<std::size_t>(bytes) / sizeof(std::uint64_t);
    for (std::size_t i = 0; std::cmp_less(i, *count); ++i) {
      merge_ballots({static_cast<const std::uint64_t*>(from) + i * words, words},
                    {static_cast<std::uint64_t*>(into) + i * words, words});
    }
  }

  // Memory is found before the parcel is matched, so that one that does not fit can be received later.
  bool begin_receiving() {
    int has_come = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, communicator_, &has_come, &status);
    if (has_come == 0) return false;
    int words = 0;
    MPI_Get_count(&status, MPI_UINT64_T, &words);
    Transfer& receiving = receivings_.emplace_back(
        Transfer{static_cast<unsigned>(status.MPI_SOURCE), Parcel(static_cast<std::size_t>(words))});
    MPI_Irecv(receiving.parcel.data(), words, MPI_UINT64_T, status.MPI_SOURCE, 0, communicator_, &receiving.request);
    return true;
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  Layout layout_;
  int closing_key_ = MPI_KEYVAL_INVALID;
  bool is_closing_ = false;
  std::deque<Transfer> sendings_;
  std::deque<Transfer> receivings_;
  MPI_Op merge_ = MPI_OP_NULL;
  MPI_Datatype ballot_type_ = MPI_DATATYPE_NULL;
  std::size_t ballot_words_ = 0;
  MPI_Request reduction_ = MPI_REQUEST_NULL;
};

}  // namespace ebb::detail
