// The values of the DEVS expression language, with its meaning: what has no result stops the run.
// This part needs C++11, and follows the runtime.
#ifndef RELATA_VALUES_1
#define RELATA_VALUES_1

#include <errno.h>

#include <algorithm>
#include <initializer_list>
#include <vector>

namespace relata {

typedef std::string String;

inline void require(bool holds, const char *reason) {
    if (!holds)
        fail(reason);
}

template <typename T> bool equal(T a, T b) {
    return a == b;
}

template <typename T> bool unequal(T a, T b) {
    return a != b;
}

// What Integer and Real have in common.
template <typename Self, typename Plain> class Number {
  protected:
    Plain plain;

  public:
    explicit Number(Plain given) : plain(given) {
    }

    Plain value() const {
        return plain;
    }

    Self abs() const {
        return plain < 0 ? Self(0) - Self(plain) : Self(plain);
    }

    Self atMost(Self limit) const {
        return plain <= limit.value() ? Self(plain) : limit;
    }

    Self atLeast(Self limit) const {
        return plain >= limit.value() ? Self(plain) : limit;
    }

    friend Self operator-(Self a) {
        return Self(0) - a;
    }
    friend bool operator==(Self a, Self b) {
        return a.value() == b.value();
    }
    friend bool operator!=(Self a, Self b) {
        return a.value() != b.value();
    }
    friend bool operator<(Self a, Self b) {
        return a.value() < b.value();
    }
    friend bool operator<=(Self a, Self b) {
        return a.value() <= b.value();
    }
    friend bool operator>(Self a, Self b) {
        return a.value() > b.value();
    }
    friend bool operator>=(Self a, Self b) {
        return a.value() >= b.value();
    }
};

const char *const tooLarge = "the result does not fit in an Integer";

class Integer : public Number<Integer, long long> {
  public:
    Integer(long long given = 0) : Number(given) {
    }

    friend Integer operator+(Integer a, Integer b) {
        require(!__builtin_add_overflow(a.plain, b.plain, &a.plain), tooLarge);
        return a;
    }

    friend Integer operator-(Integer a, Integer b) {
        require(!__builtin_sub_overflow(a.plain, b.plain, &a.plain), tooLarge);
        return a;
    }

    friend Integer operator*(Integer a, Integer b) {
        require(!__builtin_mul_overflow(a.plain, b.plain, &a.plain), tooLarge);
        return a;
    }

    // The processor traps on the least integer divided by -1.
    Integer div(Integer divisor) const {
        require(divisor.plain != 0, "division by zero");
        return divisor.plain == -1 ? -*this : Integer(plain / divisor.plain);
    }

    Integer mod(Integer divisor) const {
        require(divisor.plain != 0, "division by zero");
        return divisor.plain == -1 ? 0 : plain % divisor.plain;
    }

    String toString() const {
        return std::to_string(plain);
    }
};

class Real : public Number<Real, double> {
    static Integer whole(double number) {
        require(number >= -9223372036854775808.0 && number < 9223372036854775808.0, tooLarge);
        return static_cast<long long>(number);
    }

  public:
    Real(double given = 0) : Number(given) {
        require(given == given, "the result is not a number");
    }

    explicit Real(Integer given) : Number(static_cast<double>(given.value())) {
    }

    friend Real operator+(Real a, Real b) {
        return a.plain + b.plain;
    }

    friend Real operator-(Real a, Real b) {
        return a.plain - b.plain;
    }

    friend Real operator*(Real a, Real b) {
        return a.plain * b.plain;
    }

    friend Real operator/(Real a, Real b) {
        require(b.plain != 0, "division by zero");
        return a.plain / b.plain;
    }

    Integer floor() const {
        return whole(::floor(plain));
    }

    // Halves go up.
    Integer round() const {
        const double below = ::floor(plain);
        return whole(plain - below >= 0.5 ? below + 1 : below);
    }
};

// A list that never changes. Positions count from 1.
template <typename T> class Sequence {
    template <typename> friend class Sequence;
    std::vector<T> items;

    template <typename Test> size_t find(Test test) const {
        return std::find_if(items.begin(), items.end(), test) - items.begin();
    }

  public:
    Sequence() {
    }

    Sequence(std::initializer_list<T> given) : items(given) {
    }

    static Sequence range(Integer first, Integer last) {
        Sequence result;
        for (Integer next = first; next < last; next = next + 1)
            result.items.push_back(next);
        return first <= last ? result.append(last) : result;
    }

    friend bool operator==(const Sequence &a, const Sequence &b) {
        return a.items == b.items;
    }

    friend bool operator!=(const Sequence &a, const Sequence &b) {
        return a.items != b.items;
    }

    Integer size() const {
        return static_cast<long long>(items.size());
    }

    bool isEmpty() const {
        return items.empty();
    }

    bool notEmpty() const {
        return !items.empty();
    }

    T at(Integer position) const {
        require(position >= 1 && position <= size(), "the sequence has no such position");
        return items[position.value() - 1];
    }

    T first() const {
        return at(1);
    }

    T last() const {
        return at(size());
    }

    Integer indexOf(const T &wanted) const {
        const size_t index = find([&](const T &item) { return item == wanted; });
        return index < items.size() ? static_cast<long long>(index) + 1 : 0;
    }

    bool includes(const T &item) const {
        return indexOf(item) != 0;
    }

    bool excludes(const T &item) const {
        return indexOf(item) == 0;
    }

    Integer count(const T &item) const {
        return std::count(items.begin(), items.end(), item);
    }

    Sequence followedBy(const Sequence &rest) const {
        Sequence result = *this;
        for (const T &item : rest.items)
            result.items.push_back(item);
        return result;
    }

    Sequence append(const T &item) const {
        return followedBy(Sequence{item});
    }

    Sequence prepend(const T &item) const {
        return Sequence{item}.followedBy(*this);
    }

    Sequence excluding(const T &unwanted) const {
        return reject([&](const T &item) { return item == unwanted; });
    }

    Sequence subSequence(Integer from, Integer to) const {
        require(from >= 1 && to >= from - 1 && to <= size(), "the sequence has no such positions");
        Sequence result;
        for (Integer position = from; position <= to; position = position + 1)
            result.items.push_back(at(position));
        return result;
    }

    T sum() const {
        T total = T();
        for (const T &item : items)
            total = total + item;
        return total;
    }

    T minimum() const {
        return at(std::min_element(items.begin(), items.end()) - items.begin() + 1);
    }

    T maximum() const {
        return at(std::max_element(items.begin(), items.end()) - items.begin() + 1);
    }

    template <typename Test> Sequence select(Test test) const {
        Sequence result;
        for (const T &item : items)
            if (test(item))
                result.items.push_back(item);
        return result;
    }

    template <typename Test> Sequence reject(Test test) const {
        return select([&](const T &item) { return !test(item); });
    }

    template <typename Test> bool exists(Test test) const {
        return find(test) < items.size();
    }

    template <typename Test> bool forAll(Test test) const {
        return !exists([&](const T &item) { return !test(item); });
    }

    template <typename Test> T any(Test test) const {
        const size_t index = find(test);
        require(index < items.size(), "no item fits the condition of 'any'");
        return items[index];
    }

    template <typename Body> auto collect(Body body) const -> Sequence<decltype(body(T()))> {
        Sequence<decltype(body(T()))> result;
        for (const T &item : items)
            result.items.push_back(body(item));
        return result;
    }

    // The position breaks ties, so equal keys keep their order.
    template <typename Key> Sequence sortedBy(Key key) const {
        std::vector<std::pair<decltype(key(T())), size_t>> order;
        for (size_t i = 0; i < items.size(); i++)
            order.emplace_back(key(items[i]), i);
        std::sort(order.begin(), order.end());
        Sequence result;
        for (const auto &entry : order)
            result.items.push_back(items[entry.second]);
        return result;
    }
};

// One SplitMix64 stream for each atomic model, with the simulator's constants and formulas.
class RandomStream {
    unsigned long long position = 0;

    double next() {
        unsigned long long mixed = position += 0x9E3779B97F4A7C15ULL;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9ULL;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL;
        return static_cast<double>((mixed ^ (mixed >> 31)) >> 11) / 9007199254740992.0;
    }

  public:
    void start(Integer seed, unsigned long long number) {
        position = seed.value() * 0xD1342543DE82EF95ULL + number * 0xD1B54A32D192ED03ULL;
    }

    Real uniform(Real low, Real high) {
        return low.value() + (high.value() - low.value()) * next();
    }

    Real exponential(Real mean) {
        return mean.value() * (0 - log(1 - next()));
    }

    Real normal(Real mean, Real deviation) {
        const double radius = sqrt(-2 * log(1 - next()));
        return mean.value() + deviation.value() * (radius * cos(6.283185307179586 * next()));
    }
};

// Values as a trace spells them.

inline String show(bool value) {
    return value ? "true" : "false";
}

inline String show(Integer value) {
    return value.toString();
}

inline String show(Real value) {
    return decimal(value.value());
}

inline String show(const String &value) {
    String text = "\"";
    for (size_t i = 0; i < value.size(); i++) {
        // In UTF-8, the controls from U+0080 to U+009F are their own code after the byte C2.
        const bool isHighControl = value[i] == '\xC2' && (value[i + 1] & 0xE0) == 0x80;
        const unsigned char byte = value[isHighControl ? ++i : i];
        char code[8];
        snprintf(code, sizeof code, "\\x%02X", byte);
        if (byte == '\n' || byte == '\t')
            text += byte == '\n' ? "\\n" : "\\t";
        else if (isHighControl || byte < ' ' || byte == 0x7F)
            text += code;
        else
            text += String(byte == '"' || byte == '\\' ? "\\" : "") + value[i];
    }
    return text + "\"";
}

template <typename T> String show(const Sequence<T> &value) {
    String text;
    for (Integer position = 1; position <= value.size(); position = position + 1)
        text += (position > 1 ? ", " : "") + show(value.at(position));
    return "[" + text + "]";
}

// Values on events.

template <typename T> struct CargoOf : Cargo {
    T value;

    explicit CargoOf(const T &given) : value(given) {
    }

    Cargo *copy() const override {
        return new CargoOf(value);
    }

    String text() const override {
        return show(value);
    }
};

template <typename T> Message carrying(int event, int port, const T &value) {
    Message message(event, port);
    message.cargo = new CargoOf<T>(value);
    return message;
}

inline double plainNumber(bool value) {
    return value;
}

template <typename T> double plainNumber(T value) {
    return static_cast<double>(value.value());
}

// Stock blocks see the value in place of the event's number.
template <typename T> Message signal(int event, int port, const T &value) {
    return carrying(event, port, value).showing(plainNumber(value));
}

// The type's default if the sender gave none.
template <typename T> T valueOf(const Message &message) {
    const CargoOf<T> *cargo = dynamic_cast<const CargoOf<T> *>(message.cargo);
    return cargo ? cargo->value : T();
}

// Parameters arrive as text, since PowerDEVS rounds numbers. "default" keeps the model's value.

inline void requireParameter(bool isRead, const char *text, const char *expected) {
    if (!isRead)
        fail("the parameter '" + String(text) + "' is not " + expected);
}

inline void readParameter(const char *text, String &value) {
    value = text;
}

inline void readParameter(const char *text, bool &value) {
    value = String(text) == "true";
    requireParameter(value || String(text) == "false", text, "true or false");
}

inline void readParameter(const char *text, Integer &value) {
    char *end = NULL;
    errno = 0;
    value = strtoll(text, &end, 10);
    requireParameter(end != text && !*end && !errno, text, "an Integer");
}

inline void readParameter(const char *text, Real &value) {
    char *end = NULL;
    value = strtod(text, &end);
    requireParameter(end != text && !*end, text, "a number");
}

template <typename T> T parameter(const char *text, T value) {
    if (String(text) != "default")
        readParameter(text, value);
    return value;
}

// `names` are those of an enumeration's literals, in order.
template <typename T> T choice(const char *text, T value, const Sequence<String> &names) {
    if (String(text) == "default")
        return value;
    requireParameter(names.includes(text), text, "one of the choices");
    return static_cast<T>(names.indexOf(text).value() - 1);
}

} // namespace relata

#endif
