// Track a boat with Kalman's filter, on matrices of fixed sizes. See kalman.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

template <int R, int C> struct Matrix {
    double at[R][C];
};

template <int R, int K, int C>
static Matrix<R, C> operator*(const Matrix<R, K> &a, const Matrix<K, C> &b)
{
    Matrix<R, C> m{};
    for (int i = 0; i < R; i++)
        for (int j = 0; j < C; j++)
            for (int k = 0; k < K; k++)
                m.at[i][j] += a.at[i][k] * b.at[k][j];
    return m;
}

template <int R, int C> static Matrix<R, C> operator+(Matrix<R, C> a, const Matrix<R, C> &b)
{
    for (int i = 0; i < R; i++)
        for (int j = 0; j < C; j++)
            a.at[i][j] += b.at[i][j];
    return a;
}

template <int R, int C> static Matrix<R, C> operator-(Matrix<R, C> a, const Matrix<R, C> &b)
{
    for (int i = 0; i < R; i++)
        for (int j = 0; j < C; j++)
            a.at[i][j] -= b.at[i][j];
    return a;
}

template <int R, int C> static Matrix<C, R> transpose(const Matrix<R, C> &a)
{
    Matrix<C, R> m;
    for (int i = 0; i < R; i++)
        for (int j = 0; j < C; j++)
            m.at[j][i] = a.at[i][j];
    return m;
}

template <int N> static Matrix<N, N> diagonal(const double (&d)[N])
{
    Matrix<N, N> m{};
    for (int i = 0; i < N; i++)
        m.at[i][i] = d[i];
    return m;
}

static Matrix<2, 2> inverse(const Matrix<2, 2> &m)
{
    double a = m.at[0][0], b = m.at[0][1], c = m.at[1][0], d = m.at[1][1], det = a * d - b * c;
    return {d / det, -b / det, -c / det, a / det};
}

static double noise(double size)
{
    return size * (rnd(2001) - 1000) / 1000;
}

int main(int, char **argv)
{
    int64_t seconds = atoll(argv[1]);
    Matrix<4, 4> motion{{{1, 0, 1, 0}, {0, 1, 0, 1}, {0, 0, 0.95, 0.02}, {0, 0, -0.02, 0.95}}};
    Matrix<2, 4> sensor{{{1, 0, 0, 0}, {0, 1, 0, 0}}};
    Matrix<4, 4> gusts = diagonal({0, 0, 0.03, 0.03}), doubt = diagonal({10, 10, 1, 1});
    Matrix<2, 2> blur = diagonal({8, 8});
    Matrix<4, 1> boat{}, estimate{};
    double missed = 0, expected = 0;
    for (int64_t second = 0; second < seconds; second++) {
        boat = motion * boat + Matrix<4, 1>{0, 0, noise(0.3), noise(0.3)};
        estimate = motion * estimate;
        doubt = motion * doubt * transpose(motion) + gusts;
        if (rnd(5) > 0) {
            auto reading = sensor * boat + Matrix<2, 1>{noise(5), noise(5)};
            auto shared = doubt * transpose(sensor);
            auto gain = shared * inverse(sensor * shared + blur);
            estimate = estimate + gain * (reading - sensor * estimate);
            doubt = doubt - gain * (sensor * doubt);
        }
        auto miss = estimate - boat;
        missed += miss.at[0][0] * miss.at[0][0] + miss.at[1][0] * miss.at[1][0];
        expected += doubt.at[0][0] + doubt.at[1][1];
    }
    printf("%.4f %.4f\n", missed / seconds, expected / seconds);
}
