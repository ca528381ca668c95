// Notices that a file has been saved. Editors save in several steps, by truncating or by renaming, so a
// change counts only once the file exists and has stayed the same from one look to the next.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <utility>

namespace hot8::session {

class FileWatch {
 public:
  explicit FileWatch(std::filesystem::path path)
      : path_(std::move(path)), reported_(look()), seen_(reported_) {}

  /// Call it a few times a second. True once for each save.
  bool changed() {
    const Stamp now = look();
    const bool steady = std::exchange(seen_, now) == now;
    return now && steady && std::exchange(reported_, now) != now;
  }

 private:
  using Stamp = std::optional<std::pair<std::filesystem::file_time_type, uintmax_t>>;

  [[nodiscard]] Stamp look() const {
    std::error_code error;
    const uintmax_t size = std::filesystem::file_size(path_, error);
    return error ? Stamp{} : std::pair(std::filesystem::last_write_time(path_, error), size);
  }

  std::filesystem::path path_;
  Stamp reported_;
  Stamp seen_;
};

}  // namespace hot8::session
