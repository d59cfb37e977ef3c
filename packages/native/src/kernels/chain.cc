// Runs other kernels in turn. Those that map the samples of a plane are run once, on a ramp, and become one table.

#include <deque>
#include <mutex>
#include <optional>

#include "engine/kernel.h"
#include "kernels/sample_table.h"

namespace framefarm {
namespace {

class Stage {
 public:
  explicit Stage(const Params& params) {
    if (params["plane"].present()) plane_ = params["plane"].Int();
    maps_samples_ = params["mapsSamples"].present() && params["mapsSamples"].Bool();
    for (const Params& step : params["steps"].Items()) {
      steps_.push_back(CreateKernel(step["kernel"].Text(), step["params"]));
      looks_up_ |= step["kernel"].Text() == "lookup";
    }
  }

  void Run(Frame& frame, FramePool& pool) {
    if (!plane_) {
      frame = Through(frame, pool);
      return;
    }
    Plane& plane = frame.at(*plane_);
    std::call_once(tabulated_, [&] { Tabulate(plane.sample_bytes, pool); });
    const bool tabled = table_ && plane.sample_bytes == source_bytes_;
    plane = tabled ? table_->Apply(plane, target_bytes_, pool) : Through({plane}, pool).at(0);
  }

 private:
  Frame Through(Frame frame, FramePool& pool) const {
    const Frame* const inputs[] = {&frame};
    for (const auto& step : steps_) frame = step->Run({inputs, 0, pool});
    return frame;
  }

  void Tabulate(int sample_bytes, FramePool& pool) {
    // Above 8 bits, a little arithmetic is quicker than a table.
    const bool pays = sample_bytes == 1 || (sample_bytes == 2 && looks_up_);
    if (!maps_samples_ || steps_.size() < 2 || !pays) return;
    const Plane entries = Through({SampleTable::Ramp(pool, 1 << 8 * sample_bytes, sample_bytes)}, pool).at(0);
    if (entries.sample_bytes > 2) return;
    table_.emplace(entries);
    source_bytes_ = sample_bytes;
    target_bytes_ = entries.sample_bytes;
  }

  std::optional<int> plane_;
  std::vector<std::shared_ptr<Kernel>> steps_;
  bool maps_samples_ = false;
  bool looks_up_ = false;
  std::once_flag tabulated_;
  std::optional<SampleTable> table_;
  int source_bytes_ = 0;
  int target_bytes_ = 0;
};

class Chain : public Kernel {
 public:
  explicit Chain(const Params& params) {
    for (const Params& stage : params["stages"].Items()) stages_.emplace_back(stage);
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    for (Stage& stage : stages_) stage.Run(frame, work.pool);
    return frame;
  }

 private:
  std::deque<Stage> stages_;
};

const bool kRegistered = RegisterKernel<Chain>("chain");

}  // namespace
}  // namespace framefarm
