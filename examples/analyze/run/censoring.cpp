// What the cells and the flags together say of each block.
#include "context.hpp"

namespace analyze {

std::vector<gevchain::censored_block> known_blocks(const input& data, const settings& s) {
  std::vector<gevchain::censored_block> blocks;
  blocks.reserve(data.bounds.size());
  for (const auto& [lower, upper] : data.bounds) {
    auto& block = blocks.emplace_back(gevchain::censored_block::between(lower, upper));
    // A cell such as <0 is below the flag's limit too, which unlike its own has a logarithm.
    if (s.logarithmic && upper <= 0 && s.censor_below)
      block = gevchain::censored_block::below(*s.censor_below);
    if (!s.read.threshold || !block.is_censored()) continue;
    // A day that is known to be short of the threshold needs no value, as with a trace of rain.
    if (s.read.minima ? lower < *s.read.threshold : upper > *s.read.threshold) {
      throw input_error("only a bound is known of " +
                        data.calendar.name(data.first_time + std::ssize(blocks) - 1) +
                        ", and it may lie beyond --threshold, which is not offered");
    }
    block = *s.read.threshold;
  }
  return censor(blocks, {s.censor_below.value_or(-HUGE_VAL), s.censor_above.value_or(HUGE_VAL),
                         s.resolution.value_or(0)});
}

block_bounds limits_of(const input& data, const settings& s) {
  if (s.read.threshold)
    return s.read.minima ? block_bounds{.upper = *s.read.threshold}
                         : block_bounds{.lower = *s.read.threshold};
  // Cells such as <0 set a limit too, if no block is known to lie lower. A gauge's top sets none,
  // because what lies above it is just what the analysis is for.
  const auto lowest = std::min_element(data.bounds.begin(), data.bounds.end(), [](auto a, auto b) {
    return std::pair(a.upper, a.lower) < std::pair(b.upper, b.lower);
  });
  const double upper = s.censor_above.value_or(HUGE_VAL);
  const bool is_floor = lowest->lower == -HUGE_VAL && lowest->upper < upper;
  return {s.censor_below.value_or(is_floor ? lowest->upper : -HUGE_VAL), upper};
}

json level_json(const context& c, const gevchain::interval& range) {
  gevchain::interval held{c.limited(range.estimate), c.limited(range.lower), c.limited(range.upper),
                          range.note};
  if (const auto text = limit_text(held.estimate, c.limits))
    gevchain::detail::add_note(held, *text);
  json j = interval_json(held);
  if (range.lower < held.lower || range.upper > held.upper)
    j["extrapolated"] = interval_json(range);
  return j;
}

}  // namespace analyze
