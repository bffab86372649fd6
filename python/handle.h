#ifndef PYTHON_HANDLE_H_
#define PYTHON_HANDLE_H_

// An index as the module holds it, and the conversions of arrays and errors.

#include <span>
#include <type_traits>
#include <utility>
#include <variant>

#include "creg/index.h"
#include "python/gil.h"

namespace creg::python {

namespace py = pybind11;

struct Handle {
  Index& writable() { return std::get<Index>(index); }
  const ReadOnlyIndex& readable() const {
    const Index* const changeable = std::get_if<Index>(&index);
    return changeable != nullptr ? changeable->AsReadOnly() : std::get<ReadOnlyIndex>(index);
  }

  std::variant<Index, ReadOnlyIndex> index;
};

// It needs no GIL, because Translate() makes the Python exception.
inline void Check(const absl::Status& status) {
  if (absl::IsCancelled(status))
    throw PythonError();  // Only a Pulse cancels, and it sets an error.
  if (!status.ok()) throw status;
}

template <typename T>
T Checked(absl::StatusOr<T> result) {
  Check(result.status());
  return *std::move(result);
}

inline void Translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const PythonError&) {  // It is set already.
  } catch (const absl::Status& status) {
    const auto message = py::reinterpret_steal<py::object>(
        PyUnicode_DecodeFSDefaultAndSize(status.message().data(), status.message().size()));
    PyErr_SetObject(absl::IsNotFound(status)             ? PyExc_KeyError
                    : absl::IsResourceExhausted(status)  ? PyExc_MemoryError
                    : absl::IsFailedPrecondition(status) ? PyExc_RuntimeError
                                                         : PyExc_ValueError,
                    message.ptr());
  }
}

// The memory of a contiguous array. It is made and destroyed under the GIL.
template <typename T>
class View : public std::span<T> {
 public:
  explicit View(py::handle array) {
    const int flags = std::is_const_v<T> ? PyBUF_SIMPLE : PyBUF_WRITABLE;
    if (PyObject_GetBuffer(array.ptr(), &buffer_, flags) != 0) throw PythonError();
    std::span<T>::operator=({static_cast<T*>(buffer_.buf), buffer_.len / sizeof(T)});
  }
  View(const View&) = delete;
  ~View() { PyBuffer_Release(&buffer_); }

 private:
  Py_buffer buffer_;
};

template <typename T>
std::span<const T> ValuesIn(std::span<const uint8_t> bytes) {
  return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
}

// `kind` is NumPy's character for the dtype, or 'p' for packed bits.
inline Vectors VectorsIn(std::span<const uint8_t> bytes, int kind) {
  if (kind == 'e') return Vectors::Float16(ValuesIn<uint16_t>(bytes));
  if (kind == 'b') return Vectors(ValuesIn<int8_t>(bytes));
  if (kind == 'B') return Vectors(bytes);
  return kind == 'p' ? Vectors::PackedBits(bytes) : Vectors(ValuesIn<float>(bytes));
}

}  // namespace creg::python

#endif  // PYTHON_HANDLE_H_
