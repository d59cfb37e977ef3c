/* The interface by which a plugin's shared library gives kernels to Framefarm. C99; there is nothing to link with. */

#ifndef FRAMEFARM_H
#define FRAMEFARM_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FRAMEFARM_ABI_VERSION 1

/* The bytes of an `error` buffer. */
#define FRAMEFARM_ERROR_SIZE 512

/* A kernel may read this many bytes past the end of any row, and write an output's rows up to a multiple of it. */
#define FRAMEFARM_OVERRUN 64

/* Samples are uint8_t, uint16_t or float, by `sample_bytes`. Only an output's rows are aligned, to 64 bytes. */
typedef struct FramefarmPlane {
  uint8_t* data;
  ptrdiff_t stride; /* In bytes; an input's is negative if it is a flipped view. */
  int32_t width;
  int32_t height;
  int32_t sample_bytes;
} FramefarmPlane;

/* Planes are in the order Y U V A or G B R A. */
typedef struct FramefarmFrame {
  const FramefarmPlane* planes;
  size_t plane_count;
} FramefarmFrame;

/* One run of a kernel. Its pointers last until `run` returns. */
typedef struct FramefarmWork {
  const FramefarmFrame* inputs; /* Other threads read them too: never write to them. */
  size_t input_count;
  FramefarmFrame output; /* Not cleared. A plane that the filter keeps from its input has no `data`. */
  int64_t argument;      /* The Picture's. */
} FramefarmWork;

enum { FRAMEFARM_NUMBER = 1, FRAMEFARM_TEXT = 2, FRAMEFARM_ARRAY = 3 };

typedef struct FramefarmParam {
  const char* name;
  int32_t type;
  double number;    /* A boolean is the number 0 or 1. */
  const void* data; /* UTF-8 with a NUL after it, or the elements of a typed array. */
  size_t size;      /* Of `data`, in bytes, without the NUL. */
} FramefarmParam;

/* `create` and `run` return 0, or else write a message into `error`. */
typedef struct FramefarmKernel {
  const char* name;
  /* `params` last until it returns. Without it, the state is NULL. */
  int (*create)(const FramefarmParam* params, size_t param_count, void** state, char* error);
  /* Called on several threads at once and in any order. The output must depend on `state` and `work` alone. */
  int (*run)(const void* state, const FramefarmWork* work, char* error);
  /* Called once, on any thread, if `create` succeeded. It may be NULL. */
  void (*destroy)(void* state);
} FramefarmKernel;

/* What a library was compiled with. `version` stays first in every version. */
typedef struct FramefarmAbi {
  uint32_t version;
  uint32_t plane_size, frame_size, work_size, param_size, kernel_size, library_size;
} FramefarmAbi;

typedef struct FramefarmLibrary {
  FramefarmAbi abi; /* FRAMEFARM_ABI */
  const FramefarmKernel* kernels;
  size_t kernel_count;
} FramefarmLibrary;

#define FRAMEFARM_ABI                                                                             \
  {                                                                                               \
    FRAMEFARM_ABI_VERSION, sizeof(FramefarmPlane), sizeof(FramefarmFrame), sizeof(FramefarmWork), \
        sizeof(FramefarmParam), sizeof(FramefarmKernel), sizeof(FramefarmLibrary)                 \
  }

/* The one function that a library defines. Its result must last as long as the process. */
__attribute__((visibility("default"))) const FramefarmLibrary* framefarm_library(void);

/* NULL unless there is a parameter of that name and type. */
static inline const FramefarmParam* framefarm_param(const FramefarmParam* params, size_t param_count, const char* name,
                                                    int32_t type) {
  for (size_t i = 0; i < param_count; ++i) {
    if (params[i].type == type && strcmp(params[i].name, name) == 0) return &params[i];
  }
  return NULL;
}

/* For `return framefarm_fail(error, "why");`. */
static inline int framefarm_fail(char* error, const char* message) {
  error[0] = '\0';
  strncat(error, message, FRAMEFARM_ERROR_SIZE - 1);
  return 1;
}

#ifdef __cplusplus
}
#endif

#endif
