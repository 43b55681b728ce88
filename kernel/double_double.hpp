// About 32 significant digits from two doubles (Dekker, 1971).
// Needs each operation rounded as written: no fast-math, no contraction.
#pragma once

namespace lambdatau {

struct DoubleDouble {
    double head, tail = 0;

    static DoubleDouble sum(double a, double b) {
        const double s = a + b, shift = s - a;
        return {s, (a - (s - shift)) + (b - shift)};
    }
    DoubleDouble operator+(DoubleDouble other) const {
        const DoubleDouble s = sum(head, other.head);
        return sum(s.head, s.tail + (tail + other.tail));  // the heads may have cancelled
    }
    DoubleDouble operator*(DoubleDouble other) const {
        const DoubleDouble a = split(head), b = split(other.head);
        const double p = head * other.head;
        const double lost =
            ((a.head * b.head - p) + a.head * b.tail + a.tail * b.head) + a.tail * b.tail;
        return tidy(p, lost + (head * other.tail + tail * other.head));
    }
    DoubleDouble operator-() const { return {-head, -tail}; }
    double minus(DoubleDouble other) const { return (head - other.head) + (tail - other.tail); }

private:
    static DoubleDouble tidy(double large, double small) {
        const double s = large + small;
        return {s, small - (s - large)};
    }
    static DoubleDouble split(double a) {
        const double scaled = a * 134217729.0, upper = scaled - (scaled - a);
        return {upper, a - upper};
    }
};

}  // namespace lambdatau
