#include "kernels/restore/nnedi_device.h"

#include "kernels/restore/nnedi_program.h"

namespace framefarm::nnedi {
namespace {

std::string Definitions(const Model& model) {
  const auto define = [](const std::string& name, int value) { return " -D" + name + "=" + std::to_string(value); };
  return define("SPAN", model.span) + define("INTEGER", model.integer) + define("COLUMNS", model.columns) +
         define("ROWS", model.rows) + define("NETWORKS", model.networks) + define("PANELS", model.panels) +
         define("MARGIN", kMargin);
}

opencl::Handle UploadWeights(const opencl::Program& program, const Model& model) {
  const size_t count = model.biases.size() * model.taps();
  if (!model.integer) return program.Upload(std::vector<float>(model.weights.get(), model.weights.get() + count));
  std::vector<int16_t> unpaired(count);
  for (size_t i = 0; i < count; ++i) unpaired[i] = model.pairs[PairedIndex(i)];
  return program.Upload(unpaired);
}

}  // namespace

DeviceModel::DeviceModel(const Model& model, const opencl::Device& device)
    : model_(model),
      program_(device, kProgram, Definitions(model)),
      prescreener_(program_.Upload(model.prescreener)),
      weights_(UploadWeights(program_, model)),
      scales_(program_.Upload(model.scales)),
      biases_(program_.Upload(model.biases)) {}

void DeviceModel::Interpolate(const Fields& fields, const std::vector<float>& padded, std::span<float> missing) const {
  const int32_t stride = fields.padded_width(), kept_rows = fields.kept.height, keeps_top = fields.keeps_top;
  const int32_t width = fields.missing.width, height = fields.missing.height, span = std::max(model_.span, 1);
  const opencl::Handle kept = program_.Upload(padded), count = program_.Upload(std::vector<int32_t>{0});
  const opencl::Handle out = program_.Allocate(missing.size_bytes());
  const opencl::Handle listed = program_.Allocate(missing.size() * sizeof(int32_t));
  const float share = 1.0f / static_cast<float>(model_.taps());
  program_.Launch("Prescreen", static_cast<size_t>((width + span - 1) / span) * height,
                  {kept, stride, kept_rows, keeps_top, width, height, prescreener_, out, listed, count});
  program_.Launch("Predict", missing.size(),
                  {kept, stride, kept_rows, keeps_top, width, weights_, scales_, biases_, share, model_.least_variance,
                   out, listed, count});
  program_.Read(out, std::as_writable_bytes(missing));
}

}  // namespace framefarm::nnedi
