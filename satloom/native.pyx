"""Memory for the compiled modules. A function whose allocation fails returns -1, with a MemoryError set."""

from array import array

from libc.limits cimport INT_MAX, LLONG_MAX
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp

cdef extern from "vectors.h":
    int MOST_RANKED "SATLOOM_MOST_RANKED"
    int satloom_bits
    int satloom_widest()
    void satloom_count(void* source, void* target, void* rows, int* wave, int size, int blocks, void* hits) noexcept nogil
    void satloom_rank(int* pairs, int count) noexcept nogil

cdef enum:
    PAGE = 4096

cdef long long largest = LLONG_MAX  # block, in bytes

ctypedef struct Pair:
    int key
    int item


cdef int give_up() except -1 with gil:
    raise MemoryError("the solver ran out of memory")


cdef int refit(void* field, long long old, long long new, int width) except -1 nogil:
    cdef char** pointer = <char**>field
    cdef char* block = NULL
    cdef long long at = 0, size
    if new == 0:
        free(pointer[0])
    elif new * width > largest:
        give_up()
    elif (new - old) * width > 64 * PAGE:
        block = <char*>calloc(new, width)  # pages that stay zero take no memory
        if block == NULL:
            give_up()
        while at < old * width:
            size = min(<long long>PAGE, old * width - at)
            if memcmp(block + at, pointer[0] + at, size):
                memcpy(block + at, pointer[0] + at, size)
            at += PAGE
        free(pointer[0])
    else:
        block = <char*>realloc(pointer[0], new * width)
        if block == NULL:
            give_up()
        if new > old:
            memset(block + old * width, 0, (new - old) * width)
    pointer[0] = block


cdef int enlarge(void* field, int* capacity, long long needed, int width) except -1 nogil:
    if needed > INT_MAX:
        give_up()
    needed = min(needed + needed // 2 + 8, <long long>INT_MAX)
    refit(field, capacity[0], needed, width)
    capacity[0] = <int>needed


cdef int reserve(Vec_* v, long long capacity) except -1 nogil:
    if capacity <= v.capacity:
        return 0
    if capacity > INT_MAX or capacity * 4 > largest:
        give_up()
    capacity = min(max(capacity, v.capacity * 3LL // 2, 6), <long long>INT_MAX)
    cdef int* block = <int*>realloc(v.data, capacity * sizeof(int))
    if block == NULL:
        give_up()
    v.data = block
    v.capacity = <int>capacity


cdef void release(Vec_* v) noexcept nogil:
    free(v.data)
    memset(v, 0, sizeof(Vec_))


cdef inline bint before(Pair a, Pair b) noexcept nogil:
    return a.key * 4294967296LL + a.item < b.key * 4294967296LL + b.item


cdef void quicksort(Pair* pairs, int count) noexcept nogil:
    cdef int i, j
    cdef Pair pivot
    cdef unsigned long long state = count
    while count > 16:
        pivot = pairs[random_below(&state, count)]
        i, j = 0, count - 1
        while i <= j:
            while before(pairs[i], pivot):
                i += 1
            while before(pivot, pairs[j]):
                j -= 1
            if i <= j:
                pairs[i], pairs[j] = pairs[j], pairs[i]
                i += 1
                j -= 1
        quicksort(pairs, j + 1)
        pairs += i
        count -= i
    for i in range(1, count):
        pivot = pairs[i]
        j = i
        while j and before(pivot, pairs[j - 1]):
            pairs[j] = pairs[j - 1]
            j -= 1
        pairs[j] = pivot


cdef void sort_pairs(Vec_* v) noexcept nogil:
    quicksort(<Pair*>v.data, v.size >> 1)


cdef int radix_sort(Vec_* v) except -1 nogil:
    # By a byte of the key at a time, to and fro between the list and the room behind it.
    reserve(v, 2LL * v.size)
    cdef int count = v.size >> 1, i, total, shift = 0, low = INT_MAX, high = 0
    cdef Pair* source = <Pair*>v.data
    cdef Pair* target = source + count
    cdef int places[256]
    for i in range(count):
        low = min(low, source[i].key)
        high = max(high, source[i].key)
    while shift < 32 and (high - low) >> shift:
        memset(places, 0, sizeof(places))
        for i in range(count):
            places[(source[i].key - low) >> shift & 255] += 1
        total = 0
        for i in range(256):
            places[i], total = total, total + places[i]
        for i in range(count):
            total = (source[i].key - low) >> shift & 255
            target[places[total]] = source[i]
            places[total] += 1
        source, target = target, source
        shift += 8
    if source > target:
        memcpy(target, source, count * sizeof(Pair))


cdef int sort_distinct(Vec_* v) except -1 nogil:
    if v.size > 2 * MOST_RANKED:
        radix_sort(v)
    else:
        satloom_rank(v.data, v.size >> 1)


cdef void count_wave(void* source, void* target, void* rows, int* wave, int size, int blocks, void* hits) noexcept nogil:
    satloom_count(source, target, rows, wave, size, blocks, hits)


def limit_blocks(long long size=LLONG_MAX):
    global largest
    largest = size


def limit_vectors(int bits):
    global satloom_bits
    satloom_bits = min(bits, satloom_widest())
    return satloom_bits


limit_vectors(512)


cdef object to_array(Vec_* v):
    items = array("i")
    if v.size:
        items.frombytes((<char*>v.data)[: v.size * sizeof(int)])
    return items
