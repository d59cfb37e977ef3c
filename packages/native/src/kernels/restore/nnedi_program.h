// NNEDI3 in OpenCL C. Every float operation is one of nnedi.cc and its -inl.h files, in the same order, so that a
// device with IEEE 754 arithmetic gives the CPU's bits.

#pragma once

namespace framefarm::nnedi {

constexpr char kProgram[] = R"(
#pragma OPENCL FP_CONTRACT OFF
#define ELLIOTT(x) ((x) / (1.0f + fabs(x)))

// Column 0 of row `i` of the six kept rows around missing row `y`.
#define KEPT(i) (kept + (size_t)clamp(y + keeps_top - 3 + (i), 0, kept_rows - 1) * stride + MARGIN)

float4 Layer(global const float* weights, float4 sum, float4 inputs) {
  sum += inputs.x * vload4(0, weights);
  sum += inputs.y * vload4(1, weights);
  sum += inputs.z * vload4(2, weights);
  return sum + inputs.w * vload4(3, weights);
}

// An item is one run of the prescreener. It interpolates its pixels, and lists those that need the predictor.
kernel void Prescreen(global const float* kept, int stride, int kept_rows, int keeps_top, int width, int height,
                      global const float* weights, global float* out, global int* listed, global int* count) {
  const int span = SPAN == 4 ? 4 : 1, runs = (width + span - 1) / span;
  const int y = (int)get_global_id(0) / runs, first = (int)get_global_id(0) % runs * span;
  if (y >= height) return;
  int needed = 1;
#if SPAN > 0
  const int columns = SPAN == 4 ? 16 : 12, left = first - (SPAN == 4 ? 6 : 5);
  float4 a = vload4(4 * columns, weights);
  for (int row = 0; row < 4; ++row) {
    global const float* samples = KEPT(row + 1) + left;
    for (int k = 0; k < columns; ++k) a += samples[k] * vload4(row * columns + k, weights);
  }
  weights += 16 * columns + 4;
#if SPAN == 4
  const int4 hard = (Layer(weights, vload4(4, weights), ELLIOTT(a)) <= 0.0f) & (int4)(1, 2, 4, 8);
  needed = hard.x | hard.y | hard.z | hard.w;
#else
  a.yzw = ELLIOTT(a.yzw);
  float4 b = Layer(weights, vload4(4, weights), a);
  b = ELLIOTT(b);
  const float4 c = Layer(weights + 36, Layer(weights + 20, vload4(13, weights), a), b);
  needed = fmax(c.z, c.w) > fmax(c.x, c.y);
#endif
#endif
  for (int x = first; x < min(first + span, width); ++x, needed >>= 1) {
    const float inner = KEPT(2)[x] + KEPT(3)[x], outer = KEPT(1)[x] + KEPT(4)[x];
    out[y * width + x] = inner * 0.5f + (inner - outer) * 0.09375f;
    if (needed & 1) listed[atomic_inc(count)] = y * width + x;
  }
}

float Total(float8 parts) {
  const float4 four = parts.lo + parts.hi;
  const float2 two = four.lo + four.hi;
  return two.x + two.y;
}

#if INTEGER
#define WEIGHT short
#define SUM int16
#define ADD(sum, sample, at) sum = mad24((int16)((int)(sample)), convert_int16(vload16(0, at)), sum)
#else
#define WEIGHT float
#define SUM float16
#define ADD(sum, sample, at) sum += (sample) * vload16(0, at)
#endif

// An item is one row of the matrix product: a listed pixel. All items read the same weights at the same time.
kernel void Predict(global const float* kept, int stride, int kept_rows, int keeps_top, int width,
                    global const WEIGHT* weights, global const float* scales, global const float* biases, float share,
                    float least_variance, global float* out, global const int* listed, global const int* count) {
  if ((int)get_global_id(0) >= *count) return;
  const int pixel = listed[get_global_id(0)], y = pixel / width, x = pixel % width;
  const int top = 3 - ROWS / 2, left = x - (COLUMNS / 2 - 1);

  const float middle = KEPT(3)[x];
  float8 sum = 0.0f, square = 0.0f;
  for (int row = 0; row < ROWS; ++row) {
    for (int k = 0; k < COLUMNS / 8; ++k) {
      const float8 difference = vload8(k, KEPT(top + row) + left) - middle;
      sum += difference;
      square += difference * difference;
    }
  }
  const float shift = Total(sum) * share, variance = Total(square) * share - shift * shift;
  const float deviation = sqrt(fmax(variance, least_variance)), inverse = 1.0f / deviation;

  float mixed = 0.0f;
  for (int network = 0; network < NETWORKS; ++network) {
    float16 gates = 0.0f, gated_values = 0.0f;
    for (int panel = 0; panel < PANELS; ++panel, scales += 32, biases += 32) {
      SUM gate_sum = 0, value_sum = 0;
      for (int row = 0; row < ROWS; ++row) {
        global const float* samples = KEPT(top + row) + left;
        for (int k = 0; k < COLUMNS; ++k, weights += 32) {
          ADD(gate_sum, samples[k], weights);
          ADD(value_sum, samples[k], weights + 16);
        }
      }
      const float16 value = convert_float16(value_sum) * vload16(1, scales) * inverse + vload16(1, biases);
      const float16 exponent =
          clamp(convert_float16(gate_sum) * vload16(0, scales) * inverse + vload16(0, biases), -60.0f, 115.4156f);
      const float16 whole = exponent + 0x1.8p23f, part = exponent - (whole - 0x1.8p23f);
      float16 power = (1.540353e-4f * part + 1.333356e-3f) * part + 9.618129e-3f;
      power = (((power * part + 5.550411e-2f) * part + 0.2402265f) * part + 0.6931472f) * part + 1.0f;
      const float16 gate = as_float16(as_uint16(power) + (as_uint16(whole) << 23));
      gates += gate;
      gated_values += gate * ELLIOTT(value);
    }
    mixed += Total(gated_values.lo + gated_values.hi) / Total(gates.lo + gates.hi);
  }
  const float gain = NETWORKS == 1 ? 5.0f : 2.5f;
  out[pixel] = (middle + shift) + mixed * gain * (variance < least_variance ? 0.0f : deviation);
}
)";

}  // namespace framefarm::nnedi
