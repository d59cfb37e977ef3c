// Node-API appears in this folder only. addon.ts gives the types of what is exported.

#pragma once

#include <napi.h>

#include <cstring>
#include <span>

#include "engine/params.h"

namespace framefarm {

Params ParamsOf(const Napi::Value& value, const std::string& name = "params");

template <typename Array, typename T>
Array CopyToArray(Napi::Env env, std::span<T> items) {
  const size_t bytes = items.size_bytes();
  auto buffer = Napi::ArrayBuffer::New(env, bytes);
  if (bytes > 0) std::memcpy(buffer.Data(), items.data(), bytes);
  return Array::New(env, bytes / sizeof(*Array().Data()), buffer, 0);
}

void BindExecutor(Napi::Env env, Napi::Object exports);
void BindIo(Napi::Env env, Napi::Object exports);
void BindImages(Napi::Env env, Napi::Object exports);
void BindMedia(Napi::Env env, Napi::Object exports);
void BindWorkerLink(Napi::Env env, Napi::Object exports);
void BindMpeg(Napi::Env env, Napi::Object exports);
void BindOpenCl(Napi::Env env, Napi::Object exports);
void BindSound(Napi::Env env, Napi::Object exports);
void BindText(Napi::Env env, Napi::Object exports);

}  // namespace framefarm
