#ifndef CREG_FILE_FORGERY_H_
#define CREG_FILE_FORGERY_H_

#include <cstring>
#include <string>

#include "creg/file/sections.h"

namespace creg {

// For tests and the fuzzer: puts the checksums of a changed index file right, as far as they can be
// found, so that the checks behind them are reached.
inline void MendChecksums(std::string& bytes) {
  FileHeader header;
  FileFooter footer;
  if (bytes.size() < sizeof header + sizeof footer) return;
  std::memcpy(&header, bytes.data(), sizeof header);
  std::memcpy(&footer, &bytes[bytes.size() - sizeof footer], sizeof footer);
  Checksum last;
  if (header.version < 3) {
    last.Add(bytes.data(), bytes.size() - sizeof footer.checksum);
  } else if (footer.section_count <= (bytes.size() - sizeof footer) / sizeof(DirectoryEntry)) {
    const size_t end = bytes.size() - sizeof footer;
    const size_t begin = end - footer.section_count * sizeof(DirectoryEntry);
    for (size_t place = begin; place < end; place += sizeof(DirectoryEntry)) {
      DirectoryEntry entry;
      std::memcpy(&entry, &bytes[place], sizeof entry);
      if (entry.offset > begin) continue;
      const size_t padded = (entry.bytes + kSectionAlignment - 1) & ~(kSectionAlignment - 1);
      entry.checksum = Checksum().Add(std::string_view(bytes).substr(entry.offset, padded)).value();
      std::memcpy(&bytes[place], &entry, sizeof entry);
    }
    last.Add(bytes.data(), sizeof header)
        .Add(&bytes[begin], end - begin + sizeof footer.section_count);
  }
  footer.checksum = last.value();
  std::memcpy(&bytes[bytes.size() - sizeof footer], &footer, sizeof footer);
}

}  // namespace creg

#endif  // CREG_FILE_FORGERY_H_
