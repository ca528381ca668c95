#include "session/history.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <type_traits>

namespace hot8::session {

static_assert(std::is_trivially_copyable_v<Machine>);

size_t History::Snapshot::ownBytes() const {
  const auto unshared = [](const auto& page) { return page.use_count() == 1; };
  return sizeof(Snapshot) + kPageBytes * std::count_if(pages.begin(), pages.end(), unshared);
}

void History::Snapshot::restore(Machine& machine) const {
  const auto bytes = std::as_writable_bytes(std::span(&machine, 1));
  for (size_t offset = 0; offset < bytes.size(); offset += kPageBytes) {
    std::memcpy(&bytes[offset], pages[offset / kPageBytes]->data(),
                std::min(kPageBytes, bytes.size() - offset));
  }
}

void History::push(const Machine& machine) {
  const auto bytes = std::as_bytes(std::span(&machine, 1));
  Snapshot snapshot{machine.instructions, {}};
  if (!snapshots_.empty()) snapshot.pages = snapshots_.back().pages;
  for (size_t offset = 0; offset < bytes.size(); offset += kPageBytes) {
    const size_t size = std::min(kPageBytes, bytes.size() - offset);
    auto& page = snapshot.pages[offset / kPageBytes];
    if (page && std::memcmp(page->data(), &bytes[offset], size) == 0) continue;
    auto changed = std::make_shared<Page>();
    std::memcpy(changed->data(), &bytes[offset], size);
    page = std::move(changed);
  }
  bytes_ += snapshot.ownBytes();
  snapshots_.push_back(std::move(snapshot));

  while (bytes_ > maxBytes_ && snapshots_.size() > 1) {
    bytes_ -= snapshots_.front().ownBytes();
    snapshots_.pop_front();
  }
}

void History::popLatest() {
  bytes_ -= snapshots_.back().ownBytes();
  snapshots_.pop_back();
}

void History::rewind(Machine& machine) {
  if (snapshots_.size() > 1) popLatest();
  if (!snapshots_.empty()) snapshots_.back().restore(machine);
}

bool History::restoreBefore(uint64_t instructions, Machine& machine) {
  if (snapshots_.empty() || snapshots_.front().instructions > instructions) return false;
  while (snapshots_.back().instructions > instructions) popLatest();
  snapshots_.back().restore(machine);
  return true;
}

void History::clear() {
  snapshots_.clear();
  bytes_ = 0;
}

}  // namespace hot8::session
