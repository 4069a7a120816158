"""A vector that holds its first three items itself.

Most literals of an encoded circuit are watched by no more, so their lists cost no allocation and no second cache miss.
"""

cdef extern from * nogil:
    """
    #include <cstring>
    #include <new>

    template <class Item>
    class QbfShortVector {
        enum { OWN = 3 };
        unsigned count = 0, room = OWN;
        union { Item own[OWN]; Item* apart; };

        void grow() {
            Item* more = static_cast<Item*>(::operator new(2 * sizeof(Item) * room));
            std::memcpy(more, data(), count * sizeof(Item));
            if (room > OWN) ::operator delete(apart);
            apart = more;
            room *= 2;
        }

    public:
        QbfShortVector() {}
        QbfShortVector(QbfShortVector&& other) noexcept : count(other.count), room(other.room) {
            std::memcpy(own, other.own, sizeof own);
            other.count = 0;
            other.room = OWN;
        }
        ~QbfShortVector() { if (room > OWN) ::operator delete(apart); }

        Item* data() { return room > OWN ? apart : own; }
        Item& operator[](size_t at) { return data()[at]; }
        Item& back() { return data()[count - 1]; }
        size_t size() const { return count; }
        bool empty() const { return !count; }
        void clear() { count = 0; }
        void truncate(size_t size) { count = size; }
        void pop_back() { count--; }
        void push_back(Item item) {
            if (count == room) grow();
            data()[count++] = item;
        }
    };
    """
    cdef cppclass ShortVector "QbfShortVector"[Item]:
        Item* data()
        Item& operator[](size_t)
        Item& back()
        size_t size()
        bint empty()
        void clear()
        void truncate(size_t)
        void pop_back()
        void push_back(Item) except +
