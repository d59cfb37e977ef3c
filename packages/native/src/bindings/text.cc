#include "bindings/bindings.h"
#include "text/font.h"
#include "text/installed_fonts.h"

namespace framefarm {
namespace {

std::shared_ptr<Font> FontOf(const Params& file) { return Font::Open(file["path"].Text(), file["index"].Int()); }

Napi::Value FindFont(const Napi::CallbackInfo& info) {
  const Params params = ParamsOf(info[0]);
  FontQuery query{params["family"].Text(), params["bold"].Bool(), params["italic"].Bool(), std::nullopt};
  if (params["character"].present()) query.character = params["character"].Int();
  const auto found = FindInstalledFont(query);
  if (!found) return info.Env().Undefined();
  auto file = Napi::Object::New(info.Env());
  file["path"] = found->path;
  file["index"] = found->index;
  return file;
}

Napi::Value ListFontSetup(const Napi::CallbackInfo& info) {
  auto paths = Napi::Array::New(info.Env());
  for (const std::string& path : FontSetup()) paths[paths.Length()] = path;
  return paths;
}

Napi::Value DescribeFont(const Napi::CallbackInfo& info) {
  const FontDescription font = FontOf(ParamsOf(info[0]))->Describe();
  auto bounds = Napi::Array::New(info.Env());
  for (const FT_Pos edge : {font.bounds.xMin, font.bounds.yMin, font.bounds.xMax, font.bounds.yMax}) {
    bounds[bounds.Length()] = static_cast<double>(edge);
  }
  auto description = Napi::Object::New(info.Env());
  description["family"] = font.family;
  description["faces"] = font.faces;
  description["bold"] = font.bold;
  description["italic"] = font.italic;
  description["bitmap"] = font.bitmap;
  description["em"] = font.em;
  description["ascent"] = font.ascent;
  description["descent"] = font.descent;
  description["bounds"] = bounds;
  description["characters"] = CopyToArray<Napi::Uint32Array>(info.Env(), std::span(font.characters));
  return description;
}

Napi::Value ShapeText(const Napi::CallbackInfo& info) {
  const Params run = ParamsOf(info[0]);
  const auto glyphs = FontOf(run["font"])
                          ->Shape(run["text"].Array<uint16_t>(), run["start"].Int(), run["end"].Int(),
                                  run["rightToLeft"].Bool(), run["ligatures"].Bool());
  return CopyToArray<Napi::Int32Array>(info.Env(), std::span(glyphs));
}

}  // namespace

void BindText(Napi::Env env, Napi::Object exports) {
  exports["findFont"] = Napi::Function::New(env, FindFont);
  exports["fontSetup"] = Napi::Function::New(env, ListFontSetup);
  exports["describeFont"] = Napi::Function::New(env, DescribeFont);
  exports["shapeText"] = Napi::Function::New(env, ShapeText);
}

}  // namespace framefarm
