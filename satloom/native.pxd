# The C vocabulary of the compiled modules. native.pyi documents each name.

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport log10, pow, sqrt
from libc.string cimport memcpy, memmove, memset

cdef extern from *:
    """
    typedef unsigned long long satloom_wide __attribute__((vector_size(16), aligned(8), may_alias));
    """
    ctypedef unsigned long long Wide "satloom_wide"
    int DELETE "INT_MIN"
    int INNER_ZERO "(INT_MIN + 1)"
    int popcount "__builtin_popcountll"(unsigned long long word) noexcept nogil
    int lowest_bit "__builtin_ctzll"(unsigned long long word) noexcept nogil
    void prefetch "__builtin_prefetch"(void* address) noexcept nogil

ctypedef struct Vec_:
    int* data
    int size
    int capacity
    int split
    int link

ctypedef int (*Hook)(void* state, int request, int argument) except? 2147483645 nogil

cdef int refit(void* field, long long old, long long new, int width) except -1 nogil
cdef int enlarge(void* field, int* capacity, long long needed, int width) except -1 nogil
cdef int reserve(Vec_* v, long long capacity) except -1 nogil
cdef void release(Vec_* v) noexcept nogil
cdef void sort_pairs(Vec_* v) noexcept nogil
cdef int sort_distinct(Vec_* v) except -1 nogil
cdef object to_array(Vec_* v)
cdef void count_wave(void* source, void* target, void* rows, int* wave, int size, int blocks, void* hits) noexcept nogil

cdef inline unsigned long long* aligned(void* address) noexcept nogil:
    return <unsigned long long*>((<size_t>address + 63) & ~<size_t>63)

cdef inline int make_room(void* field, int* capacity, long long needed, int width) except -1 nogil:
    if needed > capacity[0]:
        enlarge(field, capacity, needed, width)

cdef inline int push(Vec_* v, int item) except -1 nogil:
    cdef int size = v.size
    if size == v.capacity:
        reserve(v, size + 1LL)
    v.size = size + 1
    v.data[size] = item

cdef inline int push2(Vec_* v, int first, int second) except -1 nogil:
    cdef int size = v.size
    if v.capacity - size < 2:
        reserve(v, size + 2LL)
    cdef int* place = v.data + size
    v.size = size + 2
    place[0] = first
    place[1] = second

cdef inline int pop(Vec_* v) noexcept nogil:
    v.size -= 1
    return v.data[v.size]

cdef inline int random_below(unsigned long long* state, int bound) noexcept nogil:
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return <int>(((state[0] >> 32) * <unsigned long long>bound) >> 32)

cdef inline unsigned long long scramble(unsigned long long word) noexcept nogil:
    word = (word + 77) * 6364136223846793005ULL
    return (word ^ word >> 29) * 1442695040888963407ULL

cdef inline unsigned long long bit(int index) noexcept nogil:
    return 1ULL << (index & 63)

cdef inline unsigned long long spread(int number) noexcept nogil:
    return -<unsigned long long>(number & 1)

cdef inline int c_int(int number) noexcept nogil:
    return number

cdef inline long long c_long(long long number) noexcept nogil:
    return number

cdef inline unsigned char* bytes_of(object buffer) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(buffer, &view, PyBUF_SIMPLE)
    cdef unsigned char* data = <unsigned char*>view.buf
    PyBuffer_Release(&view)
    return data

cdef inline int* ints_of(object buffer) except? NULL:
    return <int*>bytes_of(buffer)

cdef inline long long* longs_of(object buffer) except? NULL:
    return <long long*>bytes_of(buffer)

cdef inline double* doubles_of(object buffer) except? NULL:
    return <double*>bytes_of(buffer)

cdef inline Wide* wides_of(object buffer) except? NULL:
    return <Wide*>bytes_of(buffer)

cdef inline unsigned long long* words_of(object buffer) except? NULL:
    return <unsigned long long*>bytes_of(buffer)

cdef inline int check_signals() except -1:
    return PyErr_CheckSignals()
