#include "experiments/data/formats/hdf5_writer.h"

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {
namespace {

Hdf5Id TextType() {
  Hdf5Id type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type.get(), H5T_VARIABLE);
  H5Tset_cset(type.get(), H5T_CSET_UTF8);
  return type;
}

Hdf5Id BoolType() {
  Hdf5Id type(H5Tenum_create(H5T_NATIVE_INT8));
  constexpr int8_t kFalse = 0;
  constexpr int8_t kTrue = 1;
  H5Tenum_insert(type.get(), "FALSE", &kFalse);
  H5Tenum_insert(type.get(), "TRUE", &kTrue);
  return type;
}

}  // namespace

absl::StatusOr<Hdf5Writer> Hdf5Writer::Create(const std::string& path) {
  CREG_ASSIGN_OR_RETURN(AtomicFile atomic, AtomicFile::Create(path));
  StartHdf5();
  Hdf5Id file(H5Fcreate(atomic.temporary_path().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
  Hdf5Writer writer(path, std::move(atomic), std::move(file));
  CREG_RETURN_IF_ERROR(writer.Check(writer.file_.valid()));
  return writer;
}

absl::Status Hdf5Writer::SetAttributes(const std::map<std::string, Attribute>& attributes) {
  for (const auto& [name, value] : attributes) {
    if (const auto* text = std::get_if<std::string>(&value)) {
      const char* const characters = text->c_str();
      CREG_RETURN_IF_ERROR(SetAttribute(name, TextType(), &characters));
    } else if (const auto* integer = std::get_if<int64_t>(&value)) {
      CREG_RETURN_IF_ERROR(SetAttribute(name, Hdf5TypeOf(kInt64), integer));
    } else if (const auto* real = std::get_if<double>(&value)) {
      CREG_RETURN_IF_ERROR(SetAttribute(name, Hdf5TypeOf(kFloat64), real));
    } else {
      CREG_RETURN_IF_ERROR(SetAttribute(name, BoolType(), &std::get<bool>(value)));
    }
  }
  return absl::OkStatus();
}

absl::Status Hdf5Writer::AddDataset(const std::string& key, ElementType type,
                                    const std::vector<hsize_t>& shape) {
  const Hdf5Id stored = Hdf5TypeOf(type);
  const Hdf5Id space(H5Screate_simple(shape.size(), shape.data(), nullptr));
  const Hdf5Id creation(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(creation.get(), false);  // The same data gives the same bytes.
  Hdf5Id& dataset = datasets_[key];
  dataset = Hdf5Id(H5Dcreate2(file_.get(), key.c_str(), stored.get(), space.get(), H5P_DEFAULT,
                              creation.get(), H5P_DEFAULT));
  return Check(dataset.valid());
}

absl::Status Hdf5Writer::WriteRows(const std::string& key, size_t first, size_t count,
                                   ElementType type, const void* values) {
  const Hdf5Id& dataset = datasets_[key];
  const Hdf5Id given = Hdf5TypeOf(type);
  const Hdf5Rows rows = SelectHdf5Rows(dataset, first, count);
  return Check(H5Dwrite(dataset.get(), given.get(), rows.in_memory.get(), rows.in_file.get(),
                        H5P_DEFAULT, values) >= 0);
}

absl::StatusOr<Hdf5Writer::Written> Hdf5Writer::Reopen(const std::string& key) {
  CREG_RETURN_IF_ERROR(Check(H5Fflush(file_.get(), H5F_SCOPE_LOCAL) >= 0));
  const haddr_t offset = H5Dget_offset(datasets_[key].get());
  CREG_RETURN_IF_ERROR(Check(offset != HADDR_UNDEF));
  CREG_ASSIGN_OR_RETURN(InputFile file, InputFile::Open(atomic_.temporary_path()));
  return Written{std::move(file), offset};
}

absl::Status Hdf5Writer::Commit() {
  for (auto& [key, dataset] : datasets_) {
    CREG_RETURN_IF_ERROR(Check(H5Dclose(dataset.Release()) >= 0));
  }
  CREG_RETURN_IF_ERROR(Check(H5Fclose(file_.Release()) >= 0));
  return atomic_.Commit();
}

absl::Status Hdf5Writer::Check(bool succeeded) const {
  if (succeeded) return absl::OkStatus();
  return absl::InternalError(absl::StrCat(path_, ": cannot write: ", LastHdf5Error()));
}

absl::Status Hdf5Writer::SetAttribute(const std::string& name, const Hdf5Id& type,
                                      const void* value) {
  const Hdf5Id space(H5Screate(H5S_SCALAR));
  const Hdf5Id attribute(
      H5Acreate2(file_.get(), name.c_str(), type.get(), space.get(), H5P_DEFAULT, H5P_DEFAULT));
  return Check(attribute.valid() && H5Awrite(attribute.get(), type.get(), value) >= 0);
}

}  // namespace creg::experiments
