#ifndef CREG_QUANTISER_CODE_COST_H_
#define CREG_QUANTISER_CODE_COST_H_

#include <algorithm>
#include <cmath>

namespace creg {

// A model of the time that a search spends on each vertex that it scores, in cache lines read from
// memory. It holds no clock, so a build can be repeated. Its constants
// are round figures from timings of five datasets on an AMD Zen 3.
struct CodeCost {
  // `noise` is as CodeTrial::NoiseOf() gives it.
  double At(double noise) const {
    constexpr double kBookkeeping = 1;
    // The lines of a table that fits the last-level cache cost less.
    constexpr double kCachedLines = 1 << 19;
    constexpr double kCostOfCachedLine = 0.35;
    // Noise makes a search score more vertices for the same recall, and rerank more. The
    // longer a vector is, the less of it a rerank reads before giving it up.
    constexpr double kDetours = 6;
    constexpr double kRerank = 0.7;
    // A line of the matrix is read in order, and once for about a thousand vertices.
    constexpr double kCostOfMatrixLine = 0.12 / 1000;

    const double line =
        std::clamp(vectors * code_lines / kCachedLines, kCostOfCachedLine * work_per_line, 1.0);
    return (kBookkeeping + line * code_lines) * (1 + kDetours * noise * noise) +
           kRerank * noise * std::sqrt(vector_lines) + kCostOfMatrixLine * matrix_lines;
  }

  double vectors;
  double vector_lines;
  double code_lines;
  double matrix_lines = 0;
  double work_per_line = 1;  // The arithmetic, which is all that a cached line costs. At most 2.
};

}  // namespace creg

#endif  // CREG_QUANTISER_CODE_COST_H_
