#include "asset-cache.h"

#include <cerrno>
#include <fstream>

#include "sha256.h"

namespace sceneshare {
namespace {

namespace fs = std::filesystem;

// The name with a question mark for all but ASCII. path::string would throw on some of those.
std::string asciiName(const fs::path& path) {
  const fs::path name = path.filename();
  std::string ascii;
  for (const auto unit : name.native()) ascii += unit > 0 && unit < 127 ? static_cast<char>(unit) : '?';
  return ascii;
}

bool isPartialFile(const std::string& name) {
  return name.size() > 70 && isHash(name.substr(0, 64)) && name.substr(64, 6) == ".part-";
}

} // namespace

AssetCache::AssetCache(fs::path cacheFolder, uint64_t limitBytes) : folder(std::move(cacheFolder)), limit(limitBytes) {
  std::error_code missing;
  if (!folder.empty()) listing = fs::directory_iterator(folder, missing);
}

bool AssetCache::scan(const Budget& budget) {
  while (listing != fs::directory_iterator()) {
    std::error_code error;
    const std::string name = asciiName(listing->path());
    const File file{name, listing->file_size(error), listing->last_write_time(error)};
    if (listing->is_regular_file(error) && file.size <= UINT32_MAX) {
      const bool old = file.used < fs::file_time_type::clock::now() - std::chrono::hours(1);
      if (isHash(name)) note(file);
      if (isPartialFile(name) && old) fs::remove(listing->path(), error);
    }
    listing.increment(error);
    if (error) listing = {};
    if (listing == fs::directory_iterator()) files.sort([](const File& a, const File& b) { return a.used > b.used; });
    if (budget.spent()) return false;
  }
  return true;
}

std::vector<std::string> AssetCache::hashes() const {
  std::vector<std::string> all;
  for (const File& file : files) all.push_back(file.hash);
  return all;
}

std::string AssetCache::store(const std::string& hash, const std::string& bytes) {
  if (folder.empty() || bytes.size() > limit) return {};
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) return error.message();
  const auto now = fs::file_time_type::clock::now();
  const fs::path partial =
      folder / (hash + ".part-" + std::to_string(static_cast<uint64_t>(now.time_since_epoch().count())));
  errno = 0;
  std::ofstream stream(partial, std::ios::binary);
  stream.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  stream.close();
  if (stream.fail()) {
    error.assign(errno != 0 ? errno : EIO, std::generic_category());
  } else {
    fs::rename(partial, folder / hash, error);
  }
  if (error) {
    const std::string cause = error.message();
    fs::remove(partial, error);
    return cause;
  }
  note({hash, bytes.size(), now});
  return {};
}

std::string AssetCache::read(const std::string& hash, size_t offset, size_t size) {
  const auto found = index.find(hash);
  if (found == index.end() || offset > found->second->size) return {};
  if (offset == 0) {
    std::error_code readOnly;
    fs::last_write_time(folder / hash, fs::file_time_type::clock::now(), readOnly);
    files.splice(files.begin(), files, found->second);
  }
  const auto left = static_cast<size_t>(found->second->size - offset);
  std::string bytes(left < size ? left : size, '\0');
  std::ifstream stream(folder / hash, std::ios::binary);
  stream.seekg(static_cast<std::streamoff>(offset));
  stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  bytes.resize(static_cast<size_t>(stream.gcount()));
  return bytes;
}

void AssetCache::erase(const std::string& hash) {
  if (!has(hash)) return;
  std::error_code alreadyGone;
  fs::remove(folder / hash, alreadyGone);
  forget(hash);
}

std::string AssetCache::evict() {
  if (!overLimit()) return {};
  const std::string hash = files.back().hash;
  erase(hash);
  return hash;
}

void AssetCache::note(const File& file) {
  forget(file.hash);
  files.push_front(file);
  index[file.hash] = files.begin();
  total += file.size;
}

void AssetCache::forget(const std::string& hash) {
  const auto found = index.find(hash);
  if (found == index.end()) return;
  total -= found->second->size;
  files.erase(found->second);
  index.erase(found);
}

} // namespace sceneshare
