#include "creg/file/sections.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>

#include "absl/strings/escaping.h"
#include "creg/base/pages.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

static_assert(std::endian::native == std::endian::little);
static_assert(sizeof(FileHeader) == 64 && sizeof(DirectoryEntry) == 64 && sizeof(FileFooter) == 16);

constexpr size_t kMaxSections = 256;
// A block is summed while it is still in the cache from being read or copied.
constexpr size_t kBlockBytes = 1 << 16;
constexpr size_t kBytesPerSinkCall = 1 << 18;

uint64_t Padded(uint64_t bytes) { return RoundUp(bytes, kSectionAlignment); }

uint64_t DirectoryChecksum(const FileHeader& header, std::span<const DirectoryEntry> directory) {
  const uint64_t count = directory.size();
  return Checksum()
      .Add(&header, sizeof header)
      .Add(directory.data(), directory.size_bytes())
      .Add(&count, sizeof count)
      .value();
}

}  // namespace

absl::StatusOr<uint32_t> ReadFormatVersion(const InputFile& file) {
  if (file.size() == 0) return Damaged(file, "the file is empty");
  FileHeader header = {.magic = {}};
  CREG_RETURN_IF_ERROR(file.ReadAt(0, &header, std::min(sizeof header, file.size())));
  if (header.magic != kMagic) return Damaged(file, "not a creg index file");
  if (file.size() < 2 * sizeof header) return Damaged(file, "cut short within its header");
  if (header.version < 1 || header.version > kFormatVersion) {
    return Damaged(file, "has format version ", header.version, ", and this creg reads 1 to ",
                   kFormatVersion);
  }
  return header.version;
}

absl::Status AddToChecksum(const InputFile& file, uint64_t offset, uint64_t bytes, Checksum& sum) {
  std::vector<char> block(std::min<uint64_t>(bytes, kBlockBytes));
  for (uint64_t done = 0; done < bytes; done += kBlockBytes) {
    const size_t length = std::min<uint64_t>(kBlockBytes, bytes - done);
    CREG_RETURN_IF_ERROR(file.ReadAt(offset + done, block.data(), length));
    sum.Add(block.data(), length);
  }
  return absl::OkStatus();
}

SectionWriter::SectionWriter(absl::FunctionRef<absl::Status(std::string_view)> sink) : sink_(sink) {
  buffer_.reserve(kBytesPerSinkCall);
  const FileHeader header;
  Emit(&header, sizeof header);
}

void SectionWriter::Begin(std::string_view name) {
  EndSection();
  DirectoryEntry& entry = directory_.emplace_back();
  name.copy(entry.name.data(), entry.name.size() - 1);
  entry.offset = offset_;
  checksum_ = Checksum();
}

void SectionWriter::Write(const void* data, size_t bytes) {
  directory_.back().bytes += bytes;
  Emit(data, bytes);
}

void SectionWriter::EndSection() {
  if (directory_.empty()) return;
  constexpr std::array<char, kSectionAlignment> kZeros = {};
  Emit(kZeros.data(), Padded(offset_) - offset_);
  directory_.back().checksum = checksum_.value();
}

void SectionWriter::Emit(const void* data, size_t bytes) {
  offset_ += bytes;
  for (size_t done = 0; done < bytes && status_.ok();) {
    const std::string_view piece(static_cast<const char*>(data) + done,
                                 std::min(bytes - done, kBytesPerSinkCall - buffer_.size()));
    buffer_.append(piece);
    checksum_.Add(piece);
    done += piece.size();
    if (buffer_.size() == kBytesPerSinkCall) Flush();
  }
}

void SectionWriter::Flush() {
  if (status_.ok() && !buffer_.empty()) status_ = sink_(buffer_);
  buffer_.clear();
}

absl::Status SectionWriter::Finish() {
  EndSection();
  const FileFooter footer = {directory_.size(), DirectoryChecksum({}, directory_)};
  Emit(directory_.data(), directory_.size() * sizeof(DirectoryEntry));
  Emit(&footer, sizeof footer);
  Flush();
  return status_;
}

absl::StatusOr<std::vector<Section>> ReadDirectory(const InputFile& file) {
  const auto lost = [&] { return Damaged(file, "cut short or damaged: its directory is missing"); };
  FileHeader header;
  FileFooter footer;
  CREG_RETURN_IF_ERROR(file.ReadAt(0, &header, sizeof header));
  CREG_RETURN_IF_ERROR(file.ReadAt(file.size() - sizeof footer, &footer, sizeof footer));
  const uint64_t between = file.size() - sizeof header - sizeof footer;
  if (footer.section_count < 1 ||
      footer.section_count > std::min(kMaxSections, between / sizeof(DirectoryEntry))) {
    return lost();
  }
  std::vector<DirectoryEntry> directory(footer.section_count);
  const size_t directory_bytes = directory.size() * sizeof(DirectoryEntry);
  const uint64_t end = file.size() - sizeof footer - directory_bytes;
  CREG_RETURN_IF_ERROR(file.ReadAt(end, directory.data(), directory_bytes));
  if (DirectoryChecksum(header, directory) != footer.checksum) return lost();

  std::vector<Section> sections;
  uint64_t offset = sizeof header;
  for (const DirectoryEntry& entry : directory) {
    // The name goes into messages, so it is made printable.
    const std::string name =
        absl::CEscape({entry.name.data(), strnlen(entry.name.data(), entry.name.size())});
    if (entry.offset != offset || entry.bytes > end || Padded(entry.bytes) > end - offset ||
        std::ranges::count(sections, name, &Section::name) > 0) {
      return Damaged(file, "damaged: the section \"", name, "\" is out of place");
    }
    sections.push_back({name, entry.offset, entry.bytes, entry.checksum});
    offset += Padded(entry.bytes);
  }
  if (offset != end) return Damaged(file, "damaged: it has bytes that are in no section");
  return sections;
}

absl::Status ReadSection(const InputFile& file, const Section& section, void* out) {
  Checksum sum;
  uint64_t done = 0;
  while (out != nullptr && done < section.bytes) {
    char* const block = static_cast<char*>(out) + done;
    const size_t length = std::min<uint64_t>(4 * kBlockBytes, section.bytes - done);
    CREG_RETURN_IF_ERROR(file.ReadAt(section.offset + done, block, length));
    if (section.checksum) sum.Add(block, length);
    done += length;
  }
  if (!section.checksum) return absl::OkStatus();
  CREG_RETURN_IF_ERROR(
      AddToChecksum(file, section.offset + done, Padded(section.bytes) - done, sum));
  if (sum.value() == *section.checksum) return absl::OkStatus();
  return Damaged(file, "damaged: the checksum of the section \"", section.name,
                 "\" does not match");
}

}  // namespace creg
