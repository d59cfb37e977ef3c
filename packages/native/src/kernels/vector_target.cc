// Few kernels gain from this target's byte permutes and dot products, so only they are built for it.
#define HWY_WANT_AVX3_DL

#include "kernels/vector_target.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/vector_target.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

namespace framefarm::HWY_NAMESPACE {

const char* OwnTarget() { return hwy::TargetName(HWY_TARGET); }

}  // namespace framefarm::HWY_NAMESPACE

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(OwnTarget);

const char* ActiveVectorTarget() { return HWY_DYNAMIC_DISPATCH(OwnTarget)(); }

}  // namespace framefarm
#endif
