#ifndef PYTHON_GIL_H_
#define PYTHON_GIL_H_

// A thread that holds an index's lock may need the GIL, for a callback or a signal. So no thread
// may wait for that lock while it holds the GIL.

#include <cxxabi.h>
#include <pybind11/pybind11.h>
#include <unistd.h>

#include <chrono>
#include <functional>

namespace creg::python {

// Python ends a daemon thread that asks for the GIL during shutdown, by unwinding its stack. That
// would abort the process at the first destructor, so the thread sleeps instead.
[[noreturn]] inline void SleepUntilExit() {
  while (true) pause();
}

// Releases the GIL for as long as it lives.
class WithoutGil {
 public:
  WithoutGil() : state_(PyEval_SaveThread()) {}
  WithoutGil(const WithoutGil&) = delete;
  ~WithoutGil() {
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      SleepUntilExit();
    }
  }

 private:
  PyThreadState* state_;
};

auto Released(const auto& call) {
  const WithoutGil released;
  return call();
}

// Runs `call` under the GIL. It uses the C API, and leaves an error set if it returns below 0.
int WithGil(const auto& call) {
  try {
    const PyGILState_STATE state = PyGILState_Ensure();
    const int result = call();
    PyGILState_Release(state);
    return result;
  } catch (abi::__forced_unwind&) {
    SleepUntilExit();
  }
}

// Unwinds to the binding, with Python's error set in this thread.
struct PythonError {};

// Whether function(number) is true, or -1 if it raised. Needs the GIL.
inline int Ask(PyObject* function, unsigned long long number) {
  PyObject* answer = PyObject_CallFunction(function, "K", number);
  const int truth = answer == nullptr ? -1 : PyObject_IsTrue(answer);
  Py_XDECREF(answer);
  return truth;
}

// Lets Python handle its signals during a long call, which has released the GIL.
class Pulse {
 public:
  explicit Pulse(PyObject* progress = Py_None) : progress_(progress) {}

  // False, with Python's error set, if a handler or `progress` raised.
  bool GoOn(size_t done) {
    if (Clock::now() < due_) return true;
    const int result = WithGil([&] {
      if (PyErr_CheckSignals() < 0) return -1;
      return progress_ == Py_None ? 0 : Ask(progress_, done);
    });
    due_ = Clock::now() + kInterval;
    return result >= 0;
  }

  std::function<bool(size_t)> AsProgress() {
    return [this](size_t done) { return GoOn(done); };
  }

 private:
  using Clock = std::chrono::steady_clock;
  // A busy Python thread takes 5 ms to give up the GIL.
  static constexpr std::chrono::milliseconds kInterval{100};

  PyObject* progress_;
  Clock::time_point due_ = Clock::now() + kInterval;
};

}  // namespace creg::python

#endif  // PYTHON_GIL_H_
