"""Cython declares `vector.assign(count, value)` as unable to fail, so a failed allocation there would abort."""

cdef extern from * nogil:
    """
    template <class Vector, class Value>
    static inline void qbf_fill(Vector* items, size_t count, const Value& value) {
        items->assign(count, static_cast<typename Vector::value_type>(value));
    }
    """
    void fill "qbf_fill"(...) except +
