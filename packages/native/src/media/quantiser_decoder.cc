#include "media/quantiser_decoder.h"

extern "C" {
#include <libavutil/video_enc_params.h>
}

namespace framefarm {

QuantiserDecoder::QuantiserDecoder(const AVStream& stream, int threads) {
  const AVCodecID id = stream.codecpar->codec_id;
  if (id != AV_CODEC_ID_MPEG1VIDEO && id != AV_CODEC_ID_MPEG2VIDEO) {
    throw std::runtime_error(std::string("its video is ") + avcodec_get_name(id) + ", not MPEG-1 or MPEG-2");
  }
  const AVCodec* codec = avcodec_find_decoder(id);
  if (!codec) throw std::runtime_error("this FFmpeg has no decoder for MPEG video");
  decoder_ = Own(avcodec_alloc_context3(codec));
  Check(avcodec_parameters_to_context(decoder_.get(), stream.codecpar), "opening the decoder");
  decoder_->export_side_data |= AV_CODEC_EXPORT_DATA_VIDEO_ENC_PARAMS;
  // Each packet then gives its own picture at once. The last would otherwise be flushed out without its quantisers.
  decoder_->flags |= AV_CODEC_FLAG_LOW_DELAY;
  decoder_->lowres = codec->max_lowres;
  decoder_->skip_idct = AVDISCARD_ALL;
  decoder_->error_concealment = 0;
  decoder_->thread_type = FF_THREAD_SLICE;
  decoder_->thread_count = threads;
  Check(avcodec_open2(decoder_.get(), codec, nullptr), "opening the decoder");
}

Quantisers QuantiserDecoder::Decode(const AVPacket& packet) {
  Quantisers quantisers;
  if (const int sent = avcodec_send_packet(decoder_.get(), &packet); sent == AVERROR(ENOMEM)) Check(sent, "decoding");
  while (avcodec_receive_frame(decoder_.get(), picture_.get()) >= 0) {
    const AVFrameSideData* side = av_frame_get_side_data(picture_.get(), AV_FRAME_DATA_VIDEO_ENC_PARAMS);
    if (!side || !quantisers.scales.empty()) continue;
    auto* params = reinterpret_cast<AVVideoEncParams*>(side->data);
    // libav doubles the scales of MPEG-1, to put them in the units of MPEG-2.
    const int shift = decoder_->codec_id == AV_CODEC_ID_MPEG1VIDEO;
    for (unsigned i = 0; i < params->nb_blocks; ++i) {
      const AVVideoBlockParams& block = *av_video_enc_params_block(params, i);
      quantisers.columns += block.src_y == 0;
      quantisers.scales.push_back(static_cast<uint8_t>((params->qp + block.delta_qp) >> shift));
    }
  }
  ForgetLibavLog();
  return quantisers;
}

}  // namespace framefarm
