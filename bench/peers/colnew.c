// Calls COLNEW for y'' = f(x, y, y') with y given at both ends. colnew.py compiles and loads this file.

#define _POSIX_C_SOURCE 200809L

#include <time.h>

enum {
  GAUSS_POINTS = 4,
  FIRST_CELLS = 10,
  MOST_CELLS = 100000,
  // What COLNEW's manual asks for one equation of second order.
  INTEGERS = MOST_CELLS * (5 + GAUSS_POINTS),
  REALS = MOST_CELLS * (22 + (5 + GAUSS_POINTS) * (2 + GAUSS_POINTS)),
};

// In all of these, z holds y and y'.
typedef void Equation(const double *x, const double *z, double *result);
typedef void Condition(const int *end, const double *z, double *result);
typedef void Guess(const double *x, double *z, double *second_derivative);

void colnew_(const int *equations, const int *orders, const double *left, const double *right, const double *ends,
             const int *settings, const int *controlled, const double *tolerances, const double *fixed_points,
             int *integers, double *reals, int *flag, Equation *f, Equation *df, Condition *g, Condition *dg,
             Guess *guess);
void appsln_(const double *x, double *z, const double *reals, const int *integers);

// The work space, which also holds the solution.
static int integers[INTEGERS];
static double reals[REALS];
// Fortran's callbacks take no context.
static const double *ends, *end_values;

static void condition(const int *end, const double *z, double *result) { *result = z[0] - end_values[*end - 1]; }

static void condition_gradient(const int *end, const double *z, double *result) {
  (void)end;
  (void)z;
  result[0] = 1;
  result[1] = 0;
}

static void straight_line(const double *x, double *z, double *second_derivative) {
  z[1] = (end_values[1] - end_values[0]) / (ends[1] - ends[0]);
  z[0] = end_values[0] + z[1] * (*x - ends[0]);
  *second_derivative = 0;
}

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

// Gives the milliseconds that the solve took, or -1 if COLNEW reports a failure.
double solve(Equation *f, Equation *df, int is_nonlinear, const double *domain, const double *values,
             double tolerance) {
  ends = domain;
  end_values = values;
  // The tolerance is on y alone, as Layerlab's is. One on y' too would double the time.
  const int equations = 1, order = 2, controlled = 1;
  const double no_fixed_point = 0;
  const int settings[11] = {
      [0] = is_nonlinear,
      [1] = GAUSS_POINTS,
      [2] = FIRST_CELLS,
      [3] = 1, // The number of tolerances.
      [4] = REALS,
      [5] = INTEGERS,
      [6] = 1,            // Print nothing.
      [8] = is_nonlinear, // Start from the guess.
  };
  int flag;
  const double start = milliseconds();
  colnew_(&equations, &order, &ends[0], &ends[1], ends, settings, &controlled, &tolerance, &no_fixed_point, integers,
          reals, &flag, f, df, condition, condition_gradient, straight_line);
  return flag == 1 ? milliseconds() - start : -1;
}

// Writes y and y' of the last solution at each place.
void evaluate(int count, const double *places, double *z) {
  for (int index = 0; index < count; index++)
    appsln_(&places[index], &z[2 * index], reals, integers);
}
