#include "load/files.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "core/error.hpp"
#include "os/file_system.hpp"
#include "os/this_process.hpp"

namespace hot8::load {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failTo(std::string_view verb, std::string_view name, int error = errno) {
  throw InputError(fmt::format("cannot {} {}: {}", verb, name, std::generic_category().message(error)));
}

bool writeAll(std::FILE* file, std::span<const uint8_t> bytes) {
  return (bytes.empty() || std::fwrite(bytes.data(), bytes.size(), 1, file) == 1) && std::fflush(file) == 0;
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fs::path linkTarget(fs::path path) {
  constexpr int kMaxLinks = 40;
  std::error_code ignored;
  for (int links = 0; links < kMaxLinks && fs::is_symlink(path, ignored); ++links) {
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return path;
}

void replaceFile(const std::string& path, std::span<const uint8_t> bytes) {
  constexpr int kMaxNames = 1000;
  const fs::path target = linkTarget(os::toPath(path));
  fs::path temporary;
  os::File file;
  for (int attempt = 0; !file; ++attempt) {
    temporary = target.parent_path() / fmt::format(".hot8-{}-{}.tmp", os::processId(), attempt);
    file = os::openFile(temporary, os::Open::Create);
    if (!file && (errno != EEXIST || attempt == kMaxNames)) failTo("write", path);
  }
  if (writeAll(file.get(), bytes) && os::commitFile(std::exchange(file, nullptr), temporary, target)) return;
  const int error = errno;
  file.reset();  // Windows removes no file that is open.
  std::error_code ignored;
  fs::remove(temporary, ignored);
  failTo("write", path, error);
}

}  // namespace

Bytes readFile(const std::string& path, size_t maxBytes) {
  const bool standard = path == kStandardStream;
  const os::File opened = standard ? nullptr : os::openFile(os::toPath(path), os::Open::Read);
  std::FILE* file = standard ? stdin : opened.get();
  if (file == nullptr) failTo("read", displayName(path));

  Bytes bytes;
  std::array<uint8_t, 4096> chunk{};
  while (std::feof(file) == 0) {
    const size_t count = std::fread(chunk.data(), 1, chunk.size(), file);
    if (std::ferror(file) != 0) failTo("read", displayName(path));
    if (bytes.size() + count > maxBytes) {
      throw InputError(fmt::format("{} is too large: over {} bytes", displayName(path), maxBytes));
    }
    bytes.insert(bytes.end(), chunk.begin(), chunk.begin() + static_cast<std::ptrdiff_t>(count));
  }
  return bytes;
}

void writeFile(const std::string& path, std::span<const uint8_t> bytes) {
  checkWritable(path);
  if (path == kStandardStream || path == "/dev/stdout") {
    if (!writeAll(stdout, bytes)) failTo("write", "standard output");
  } else if (path == "/dev/stderr") {
    if (!writeAll(stderr, bytes)) failTo("write", "standard error");
  } else if (os::isDevice(os::toPath(path))) {
    const os::File file = os::openFile(os::toPath(path), os::Open::Write);
    if (!file || !writeAll(file.get(), bytes)) failTo("write", path);
  } else {
    replaceFile(path, bytes);
  }
}

void writeFile(const std::string& path, std::string_view text) { writeFile(path, asBytes(text)); }

void checkWritable(const std::string& path) {
  if (path == kStandardStream || path == "/dev/stdout" || path == "/dev/stderr") return;
  const fs::path file = os::toPath(path);
  std::error_code ignored;
  if (fs::is_directory(file, ignored)) failTo("write", path, EISDIR);
  if (!os::mayWrite(file) && (errno != ENOENT || path.empty())) failTo("write", displayName(path));
  if (!os::isDevice(file) && !os::mayWrite(linkTarget(file).parent_path() / ".")) failTo("write", path);
}

bool sameFile(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return a != kStandardStream && b != kStandardStream && fs::is_regular_file(os::toPath(a), ignored) &&
         fs::equivalent(os::toPath(a), os::toPath(b), ignored);
}

std::string displayName(const std::string& path) {
  if (path.empty()) return "''";
  return path == kStandardStream ? "standard input" : path;
}

fs::path userFolder(Folder which) {
  const fs::path parent = which == Folder::Config ? os::configFolder() : os::dataFolder();
  return parent.empty() ? parent : parent / "hot8";
}

}  // namespace hot8::load
