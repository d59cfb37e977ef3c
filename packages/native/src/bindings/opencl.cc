#include "bindings/bindings.h"
#include "opencl/runtime.h"

namespace framefarm {
namespace {

Napi::Value ListDevices(const Napi::CallbackInfo& info) {
  auto list = Napi::Array::New(info.Env());
  for (const opencl::Device& device : opencl::Devices()) {
    auto item = Napi::Object::New(info.Env());
    item["name"] = device.name;
    item["platform"] = device.platform;
    item["version"] = device.version;
    item["computeUnits"] = device.compute_units;
    item["exact"] = device.exact;
    list[list.Length()] = item;
  }
  return list;
}

Napi::Value ChooseDevice(const Napi::CallbackInfo& info) {
  const auto chosen = opencl::ChooseDevice(ParamsOf(info[0]).Int());
  return chosen ? Napi::Number::New(info.Env(), *chosen) : info.Env().Undefined();
}

Napi::Value Reads(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), static_cast<double>(opencl::CompletedReads()));
}

}  // namespace

void BindOpenCl(Napi::Env env, Napi::Object exports) {
  exports["openClDevices"] = Napi::Function::New(env, ListDevices);
  exports["chooseOpenClDevice"] = Napi::Function::New(env, ChooseDevice);
  exports["openClReads"] = Napi::Function::New(env, Reads);
}

}  // namespace framefarm
