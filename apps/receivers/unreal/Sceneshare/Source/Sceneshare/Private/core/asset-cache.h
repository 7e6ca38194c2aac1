#pragma once

#include <filesystem>
#include <list>
#include <string>
#include <unordered_map>
#include <vector>

#include "budget.h"

namespace sceneshare {

// Assets on disk, each in a file named by its hash. Several receivers may share a folder: a file appears whole, and
// whoever reads one checks its hash. Files with other names are never touched.
class AssetCache {
public:
  // An empty path means no cache.
  AssetCache(std::filesystem::path cacheFolder, uint64_t limitBytes);

  // Goes on listing the folder. True once that is done, which the other methods rely on.
  bool scan(const Budget& budget);

  bool has(const std::string& hash) const { return index.count(hash) > 0; }
  // The most recently used first.
  std::vector<std::string> hashes() const;

  // Returns why it could not be stored, or nothing.
  std::string store(const std::string& hash, const std::string& bytes);
  // Up to `size` bytes from `offset`, unchecked. Fewer mean that the file ends, or cannot be read.
  std::string read(const std::string& hash, size_t offset, size_t size);
  void erase(const std::string& hash);

  // Erases the least recently used asset if the cache is over its limit. Returns its hash, or nothing.
  std::string evict();
  bool overLimit() const { return total > limit; }

private:
  struct File {
    std::string hash;
    uint64_t size;
    std::filesystem::file_time_type used;
  };

  void note(const File& file);
  void forget(const std::string& hash);

  std::filesystem::path folder;
  uint64_t limit, total = 0;
  std::filesystem::directory_iterator listing;
  std::list<File> files;
  std::unordered_map<std::string, std::list<File>::iterator> index;
};

} // namespace sceneshare
