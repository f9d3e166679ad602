/* A libFuzzer target for one of the readers. FUZZ_NAME is the name under which the bytes
 * are read, and its ending chooses the reader. */
#include "lang/table.h"
#include "model/system.h"

#include <stdint.h>

#ifndef FUZZ_NAME
#define FUZZ_NAME "input.case"
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void read_model(const hz_source *source, hz_error *error)
{
    hz_model *model = NULL;
    hz_system system;
    if (hz_model_parse(source->name, source->text, NULL, &model, error) != HZ_OK)
        return;
    hz_system_make(&system, model, 0, NULL, error);
    hz_system_close(&system);
    hz_model_free(model);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    hz_arena arena = {0};
    hz_error error = {0};
    hz_log log = {.arena = &arena, .error = &error};
    const hz_source *source = hz_source_decode(&log, FUZZ_NAME, (const char *)bytes, (long)size);
    if (source && hz_same(hz_extension(FUZZ_NAME), "csv"))
        hz_parse_table(&log, source);
    else if (source)
        read_model(source, &error);
    hz_arena_free(&arena);
    return 0;
}
