// Times one native codec in memory, on one thread. Build with one of -DCHARLS, -DAEC and -DOPENJPH.
// Usage: driver WIDTH HEIGHT DEPTH MILLISECONDS < samples (unsigned, little-endian, 1 or 2 bytes each)
// Prints the coded bytes and the median milliseconds to encode and to decode.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <vector>

using Bytes = std::vector<uint8_t>;
static uint32_t width, height;
static int depth;

#if defined(CHARLS)
#include <charls/charls.h>

static size_t encode(const Bytes& samples, Bytes& coded) {
  charls::jpegls_encoder encoder;
  encoder.frame_info({width, height, std::max(depth, 2), 1}).destination(coded);
  return encoder.encode(samples);
}

static void decode(const Bytes& coded, size_t length, Bytes& samples) {
  charls::jpegls_decoder decoder;
  decoder.source(coded.data(), length).read_header();
  decoder.decode(samples);
}

#elif defined(AEC)
#include <libaec.h>

static size_t run(int (*code)(aec_stream*), const Bytes& from, size_t length, Bytes& to) {
  aec_stream stream{};
  stream.bits_per_sample = depth;
  stream.block_size = 16;
  stream.rsi = 128;
  stream.flags = AEC_DATA_PREPROCESS;
  stream.next_in = from.data();
  stream.avail_in = length;
  stream.next_out = to.data();
  stream.avail_out = to.size();
  if (code(&stream) != AEC_OK) throw std::runtime_error("libaec failed");
  return stream.total_out;
}

static size_t encode(const Bytes& samples, Bytes& coded) {
  return run(aec_buffer_encode, samples, samples.size(), coded);
}

static void decode(const Bytes& coded, size_t length, Bytes& samples) {
  run(aec_buffer_decode, coded, length, samples);
}

#elif defined(OPENJPH)
#include <openjph/ojph_arch.h>
#include <openjph/ojph_codestream.h>
#include <openjph/ojph_file.h>
#include <openjph/ojph_mem.h>
#include <openjph/ojph_params.h>

static size_t encode(const Bytes& samples, Bytes& coded) {
  ojph::codestream stream;
  ojph::param_siz size = stream.access_siz();
  size.set_image_extent(ojph::point(width, height));
  size.set_num_components(1);
  size.set_component(0, ojph::point(1, 1), depth, false);
  stream.access_cod().set_reversible(true);
  stream.access_cod().set_color_transform(false);
  ojph::mem_outfile file;
  file.open();
  stream.write_headers(&file);
  ojph::ui32 component;
  ojph::line_buf* line = stream.exchange(nullptr, component);
  for (size_t y = 0; y < height; y++) {
    if (depth > 8) std::copy_n(reinterpret_cast<const uint16_t*>(samples.data()) + y * width, width, line->i32);
    else std::copy_n(samples.data() + y * width, width, line->i32);
    line = stream.exchange(line, component);
  }
  stream.flush();
  const size_t length = file.tell();
  std::copy_n(file.get_data(), length, coded.data());
  stream.close();
  return length;
}

static void decode(const Bytes& coded, size_t length, Bytes& samples) {
  ojph::codestream stream;
  ojph::mem_infile file;
  file.open(coded.data(), length);
  stream.read_headers(&file);
  stream.create();
  for (size_t y = 0; y < height; y++) {
    ojph::ui32 component;
    const ojph::si32* row = stream.pull(component)->i32;
    if (depth > 8) std::copy_n(row, width, reinterpret_cast<uint16_t*>(samples.data()) + y * width);
    else std::copy_n(row, width, samples.data() + y * width);
  }
  stream.close();
}
#endif

template <typename Action>
static double medianMilliseconds(double budget, Action action) {
  std::vector<double> times;
  action();
  for (double spent = 0; spent < budget || times.size() < 3; spent += times.back()) {
    const auto start = std::chrono::steady_clock::now();
    action();
    times.push_back(std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  width = std::atoi(argv[1]);
  height = std::atoi(argv[2]);
  depth = std::atoi(argv[3]);
  const double budget = std::atof(argv[4]);
  Bytes samples(size_t{width} * height * (depth > 8 ? 2 : 1));
  if (std::fread(samples.data(), 1, samples.size(), stdin) != samples.size()) return 2;

  Bytes coded(2 * samples.size() + 65536), restored(samples.size());
  size_t length = 0;
  const double encoding = medianMilliseconds(budget, [&] { length = encode(samples, coded); });
  const double decoding = medianMilliseconds(budget, [&] { decode(coded, length, restored); });
  if (restored != samples) return 1;
  std::printf("%zu %f %f\n", length, encoding, decoding);
}
