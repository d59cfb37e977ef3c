// The kernel that writes, on each macroblock of its input, the quantiser that it has in packet `argument` of a track.

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "kernels/replace_planes.h"
#include "media/quantiser_decoder.h"
#include "media/video_index.h"

namespace framefarm {
namespace {

constexpr int kMacroblock = 16;
// Packets whose quantisers are kept; frames are asked for in another order than they are stored in.
constexpr size_t kKept = 64;

struct Segment {
  int left, top, right, bottom;  // Inclusive.
};

// A seven-segment display: clockwise from the top, then the middle. A digit has a bit for each.
constexpr std::array<Segment, 7> kSegments{
    {{0, 0, 3, 0}, {3, 0, 3, 3}, {3, 3, 3, 6}, {0, 6, 3, 6}, {0, 3, 0, 6}, {0, 0, 0, 3}, {0, 3, 3, 3}}};
constexpr std::array<uint8_t, 10> kDigits{0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f};

void DrawDigit(const Plane& luma, int digit, int left, int top) {
  for (size_t i = 0; i < kSegments.size(); ++i) {
    if (!(kDigits[digit] >> i & 1)) continue;
    const Segment& s = kSegments[i];
    for (int y = top + s.top; y <= std::min(top + s.bottom, luma.height - 1); ++y) {
      for (int x = left + s.left; x <= std::min(left + s.right, luma.width - 1); ++x) luma.Row(y)[x] = 255;
    }
  }
}

class ShowQuantisers : public Kernel {
 public:
  explicit ShowQuantisers(const Params& params)
      : file_(params["file"]), track_(params["track"].Int()), packets_(params["packets"].Array<IndexedPacket>()) {}

  bool serial() const override { return true; }

  Frame Run(const Work& work) override {
    if (work.argument < 0 || work.argument >= std::ssize(packets_)) throw std::invalid_argument("no such packet");
    const Quantisers& quantisers = QuantisersOf(static_cast<int>(work.argument));
    const auto draw = [&](size_t, const Plane& source, const Plane& luma) {
      const auto& [columns, scales] = quantisers;
      for (int y = 0; y < luma.height; ++y) std::ranges::copy(source.RowBytes(y), luma.Row(y));
      for (int i = 0; i < std::ssize(scales); ++i) {
        // From the last digit, at DGDecode's places.
        int left = i % columns * kMacroblock + 11;
        for (int rest = scales[i]; rest > 0; rest /= 10, left -= 5) {
          DrawDigit(luma, rest % 10, left, i / columns * kMacroblock + 3);
        }
      }
    };
    return ReplacePlanes(
        work, [](size_t i) { return i == 0; }, draw);
  }

 private:
  const Quantisers& QuantisersOf(int n) {
    if (const auto kept = kept_.find(n); kept != kept_.end()) return kept->second;
    // The first B-frames of an open GOP decode only after the GOP before.
    const int start = KeyframeUpTo(KeyframeUpTo(n) - 1);
    if (!demuxer_ || n < next_ || start > next_) MoveTo(start);
    for (; next_ <= n; ++next_) {
      if (!std::exchange(holding_, false) && !demuxer_->Read(*packet_)) {
        throw std::runtime_error(file_.name + " is shorter than its index; was it changed while in use?");
      }
      if (kept_.size() >= kKept) kept_.erase(kept_.begin());
      // One that fails here may yet decode from an earlier start.
      if (auto found = decoder_->Decode(*packet_); !found.scales.empty() || next_ == n) kept_[next_] = std::move(found);
    }
    return kept_.at(n);
  }

  int KeyframeUpTo(int n) const {
    while (n > 0 && (!(packets_[n].flags & AV_PKT_FLAG_KEY) || packets_[n].position < 0)) --n;
    return std::max(n, 0);
  }

  // If a seek does not find the packet, reading starts from the first byte.
  void MoveTo(int n) {
    kept_.clear();
    Reopen();
    if (n == 0) return;
    const IndexedPacket& wanted = packets_[n];
    if (av_seek_frame(&demuxer_->context(), track_, packets_[KeyframeUpTo(n - 1)].position, AVSEEK_FLAG_BYTE) >= 0) {
      while (!holding_ && demuxer_->Read(*packet_) && packet_->pos <= wanted.position) {
        holding_ = packet_->pos == wanted.position && IndexedPacket::Of(*packet_).SameBytesAs(wanted);
      }
    }
    if (holding_) {
      next_ = n;
      return;
    }
    Reopen();
    while (next_ < n && demuxer_->Read(*packet_)) ++next_;
  }

  void Reopen() {
    demuxer_.emplace(file_);
    decoder_.emplace(demuxer_->Select(track_), 1);
    next_ = 0;
    holding_ = false;
  }

  const MediaFile file_;
  const int track_;
  const std::vector<IndexedPacket> packets_;
  std::optional<Demuxer> demuxer_;
  std::optional<QuantiserDecoder> decoder_;
  Owned<AVPacket> packet_ = Own(av_packet_alloc());
  bool holding_ = false;  // `packet_` is the packet `next_`, read but not yet decoded.
  int next_ = 0;
  std::map<int, Quantisers> kept_;
};

const bool kRegistered = RegisterKernel<ShowQuantisers>("showQuantisers");

}  // namespace
}  // namespace framefarm
