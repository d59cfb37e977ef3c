#pragma once

#include <vector>

#include "engine/frame.h"

namespace framefarm {

// Any function from an integer sample to an integer sample.
class SampleTable {
 public:
  // Samples past the entries take the last one.
  explicit SampleTable(std::vector<uint16_t> entries);
  // From the first row of a plane of integers.
  explicit SampleTable(const Plane& entries);

  // A row of the values from 0 to `size` - 1, on which any map of samples gives its own table.
  static Plane Ramp(FramePool& pool, int size, int sample_bytes);

  // Entries saturate in a target of bytes.
  Plane Apply(const Plane& source, int target_bytes, FramePool& pool) const;

 private:
  std::vector<uint16_t> entries_;
};

}  // namespace framefarm
