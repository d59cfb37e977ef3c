#include "images/image_file.h"

#include <algorithm>
#include <set>

extern "C" {
#include <libavutil/avstring.h>
#include <libavutil/intreadwrite.h>
}

namespace framefarm {
namespace {

using namespace std::string_view_literals;

constexpr int64_t kLargestFile = (int64_t{1} << 31) - (1 << 20);
// As for any frame.
constexpr int64_t kMostPixels = 1 << 28;

constexpr std::pair<std::string_view, const char*> kSignatures[] = {{"\x89PNG", "png"},
                                                                    {"\xff\xd8\xff", "mjpeg"},
                                                                    {"BM", "bmp"},
                                                                    {"GIF8", "gif"},
                                                                    {"II*\0"sv, "tiff"},
                                                                    {"MM\0*"sv, "tiff"},
                                                                    {"SDPX", "dpx"},
                                                                    {"XPDS", "dpx"},
                                                                    {"v/1\x01", "exr"},
                                                                    {"\x01\xda", "sgi"},
                                                                    {"DDS ", "dds"},
                                                                    {"8BPS", "psd"},
                                                                    {"\0\0\0\x0cjP"sv, "jpeg2000"},
                                                                    {"\xff\x4f\xff\x51", "jpeg2000"},
                                                                    {"RIFF", "webp"},
                                                                    {"#?R", "hdr"},
                                                                    {"P1", "ppm"},
                                                                    {"P2", "ppm"},
                                                                    {"P3", "ppm"},
                                                                    {"P4", "ppm"},
                                                                    {"P5", "ppm"},
                                                                    {"P6", "ppm"},
                                                                    {"P7", "pam"},
                                                                    {"\x0a\x00"sv, "pcx"},
                                                                    {"\x0a\x02", "pcx"},
                                                                    {"\x0a\x03", "pcx"},
                                                                    {"\x0a\x04", "pcx"},
                                                                    {"\x0a\x05", "pcx"}};

std::vector<size_t> TiffPages(const ImageFile& file) {
  constexpr size_t kEntryBytes = 12;
  const bool big = file.bytes()[0] == 'M';
  std::vector<size_t> pages;
  std::set<size_t> seen;
  for (size_t at = file.Number(4, 4, big); at != 0 && seen.insert(at).second;) {
    pages.push_back(at);
    at = file.Number(at + 2 + kEntryBytes * file.Number(at, 2, big), 4, big);
  }
  return pages;
}

std::vector<size_t> NetpbmPages(std::span<const uint8_t> bytes) {
  const std::unique_ptr<AVCodecParserContext, decltype(&av_parser_close)> parser(av_parser_init(AV_CODEC_ID_PPM),
                                                                                 av_parser_close);
  if (!parser) throw std::runtime_error("this FFmpeg has no parser for Netpbm");
  const auto context = Own(avcodec_alloc_context3(nullptr));
  context->codec_id = AV_CODEC_ID_PPM;
  std::vector<size_t> pages{0};
  for (size_t at = 0;;) {
    uint8_t* image = nullptr;
    int size = 0;
    const int used = av_parser_parse2(parser.get(), context.get(), &image, &size, bytes.data() + at,
                                      static_cast<int>(bytes.size() - at), 0, 0, 0);
    if (used <= 0 || (at += used) >= bytes.size() || bytes[at] != 'P') return pages;
    pages.push_back(at);
  }
}

}  // namespace

ImageFile::ImageFile(const MediaFile& file) : name_(file.name), packet_(Own(av_packet_alloc())) {
  const auto source = file.Open();
  if (source->Size() > kLargestFile) throw std::runtime_error("an image file may have 2 GB");
  Check(av_new_packet(packet_.get(), static_cast<int>(source->Size())), "reading");
  av_shrink_packet(packet_.get(), static_cast<int>(source->ReadAt(0, {packet_->data, bytes().size()})));
  packet_->flags |= AV_PKT_FLAG_KEY;
}

uint32_t ImageFile::Number(size_t offset, int size, bool big_endian) const {
  if (offset + size > bytes().size()) throw std::runtime_error("the file is cut short");
  uint32_t value = 0;
  for (int i = 0; i < size; ++i) value = value << 8 | bytes()[offset + (big_endian ? i : size - 1 - i)];
  return value;
}

std::string ImageFile::Decoder() const {
  const std::string_view content(reinterpret_cast<const char*>(packet_->data), bytes().size());
  if (content.empty()) throw std::runtime_error("the file is empty");
  // TGA has no signature, and may start as PCX does.
  const bool targa = av_match_ext(name_.c_str(), "tga");
  for (const auto& [signature, decoder] : kSignatures) {
    if (content.starts_with(signature) && !(targa && decoder == "pcx"sv)) return decoder;
  }
  if (targa) return "targa";
  throw std::runtime_error("it is not an image in a known format");
}

std::vector<size_t> ImageFile::Pages() const {
  const std::string decoder = Decoder();
  return decoder == "tiff" ? TiffPages(*this) : decoder == "ppm" ? NetpbmPages(bytes()) : std::vector<size_t>{0};
}

int ImageFile::FirstDelayMilliseconds() const {
  if (Decoder() != "gif") return 0;
  constexpr uint32_t kExtension = 0x21, kGraphicControl = 0xf9, kHasPalette = 0x80;
  const uint32_t flags = Number(10, 1);
  for (size_t at = 13 + (flags & kHasPalette ? 6 << (flags & 7) : 0); Number(at, 1) == kExtension; ++at) {
    if (Number(at + 1, 1) == kGraphicControl) return 10 * static_cast<int>(Number(at + 4, 2));
    for (at += 2; Number(at, 1) != 0;) at += 1 + Number(at, 1);
  }
  return 0;
}

Owned<AVFrame> ImageFile::Decode(int page) const {
  const std::string name = Decoder();
  const AVCodec* codec = avcodec_find_decoder_by_name(name.c_str());
  if (!codec) throw std::runtime_error("this FFmpeg has no decoder for " + name);
  const auto decoder = Own(avcodec_alloc_context3(codec));
  decoder->thread_count = 1;
  decoder->max_pixels = kMostPixels;
  decoder->flags |= AV_CODEC_FLAG_BITEXACT;
  decoder->idct_algo = FF_IDCT_SIMPLE;
  // Otherwise damage would be concealed. For TIFF, though, this would refuse any tag that libav has no use for.
  if (name != "tiff") decoder->err_recognition = AV_EF_EXPLODE;
  ForgetLibavLog();
  Check(avcodec_open2(decoder.get(), codec, nullptr), "opening the " + name + " decoder");

  const auto packet = Own(av_packet_clone(packet_.get()));
  if (page > 0) {
    const std::vector<size_t> pages = Pages();
    if (page >= std::ssize(pages)) throw std::runtime_error("the file has too few images");
    if (name == "tiff") {
      // libav reads the directory that the header points to.
      Check(av_packet_make_writable(packet.get()), "reading");
      const auto start = static_cast<uint32_t>(pages[page]);
      AV_WL32(packet->data + 4, bytes()[0] == 'M' ? av_bswap32(start) : start);
    } else {
      packet->data += pages[page];
      packet->size -= static_cast<int>(pages[page]);
    }
  }
  auto picture = Own(av_frame_alloc());
  Check(avcodec_send_packet(decoder.get(), packet.get()), "the image is damaged");
  avcodec_send_packet(decoder.get(), nullptr);
  Check(avcodec_receive_frame(decoder.get(), picture.get()), "the image is damaged");
  // JFIF has one matrix and one range.
  if (name == "mjpeg") picture->color_range = AVCOL_RANGE_JPEG;
  return picture;
}

}  // namespace framefarm
