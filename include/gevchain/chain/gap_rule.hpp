// The two ways to treat a missing block.
#pragma once

namespace gevchain {

/// What a missing block does to the chain.
enum class gap_rule {
  restart,  ///< The chain starts afresh after it.
  exact     ///< It is integrated out. First order only.
};

}  // namespace gevchain
