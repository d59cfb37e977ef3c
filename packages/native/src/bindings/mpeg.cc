#include "bindings/bindings.h"
#include "media/mpeg_survey.h"

namespace framefarm {
namespace {

Napi::Value Survey(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const auto pid = info[1].IsUndefined() ? std::nullopt : std::optional(ParamsOf(info[1]).Int());
  const MpegSurvey survey = SurveyMpeg(MediaFile(ParamsOf(info[0])), pid, ParamsOf(info[2]).Int());
  auto result = Napi::Object::New(env);
  result["track"] = survey.track;
  result["partSizes"] = CopyToArray<Napi::Float64Array>(env, std::span(survey.part_sizes));
  result["packets"] = CopyToArray<Napi::Int32Array>(env, std::span(survey.packets));
  result["positions"] = CopyToArray<Napi::Float64Array>(env, std::span(survey.positions));
  result["types"] = CopyToArray<Napi::Uint8Array>(env, std::span(survey.types));
  result["quantisers"] = CopyToArray<Napi::Uint8Array>(env, std::span(survey.quantisers));
  return result;
}

}  // namespace

void BindMpeg(Napi::Env env, Napi::Object exports) { exports["surveyMpeg"] = Napi::Function::New(env, Survey); }

}  // namespace framefarm
