//! The function that Python calls on import.
//!
//! PyO3's own may use an instruction that this processor lacks, so the check must come before it.

use pyo3::ffi::{PyErr_SetObject, PyExc_ImportError, PyObject, PyUnicode_FromStringAndSize};

unsafe extern "C" {
    /// What `#[pymodule]` makes of `checked`.
    fn PyInit_checked() -> *mut PyObject;
}

#[unsafe(no_mangle)]
extern "C" fn PyInit__native() -> *mut PyObject {
    // Through a pointer, none of it is moved ahead of the check.
    let start = std::hint::black_box(PyInit_checked as unsafe extern "C" fn() -> _);
    // SAFETY: Python calls this as it would `start`, holding the GIL. `reason` is UTF-8.
    unsafe {
        let Some(reason) = stockproof::host::unsupported() else { return start() };
        let message = PyUnicode_FromStringAndSize(reason.as_ptr().cast(), reason.len() as _);
        PyErr_SetObject(PyExc_ImportError, message);
    }
    std::ptr::null_mut()
}
