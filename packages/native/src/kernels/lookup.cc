// Any function of one integer sample, as a table for each plane.

#include <optional>

#include "engine/kernel.h"
#include "kernels/sample_table.h"

namespace framefarm {
namespace {

class Lookup : public Kernel {
 public:
  explicit Lookup(const Params& params) {
    for (const Params& p : params["planes"].Items()) {
      tables_.emplace_back();
      if (p.present()) tables_.back().emplace(p.Array<uint16_t>());
    }
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    for (size_t i = 0; i < frame.size(); ++i) {
      if (tables_.at(i)) frame[i] = tables_[i]->Apply(frame[i], frame[i].sample_bytes, work.pool);
    }
    return frame;
  }

 private:
  std::vector<std::optional<SampleTable>> tables_;
};

const bool kRegistered = RegisterKernel<Lookup>("lookup");

}  // namespace
}  // namespace framefarm
