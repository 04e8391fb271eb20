/* Writes asymmetric phantoms into the working directory twice: as NIfTI-1 with cohort.csv, and
 * as the plain arrays that .ci/routes/check describes. */
#include "support.h"

#include <stdio.h>
#include <string.h>

static FILE *create(const char *name) {
    FILE *file = fopen(name, "wb");
    CHECK(file);
    return file;
}

static void write_file(const char *stem, unsigned p, const char *extension, const void *header,
                       size_t header_bytes, const void *voxels, size_t bytes) {
    char name[32];
    snprintf(name, sizeof name, "%s-%u.%s", stem, p, extension);
    FILE *file = create(name);
    CHECK(fwrite(header, 1, header_bytes, file) == header_bytes && fwrite(voxels, 1, bytes, file) == bytes);
    CHECK(fclose(file) == 0);
}

static void write_volume(const Phantom *phantom, const char *stem, unsigned p, const void *voxels, size_t size) {
    const int32_t header_size = 348;
    const int16_t dim[8] = {3, (int16_t)phantom->shape[0], (int16_t)phantom->shape[1], (int16_t)phantom->shape[2], 1, 1, 1, 1};
    const int16_t type[2] = {size == 1 ? 2 : 64, (int16_t)(8 * size)}, sform_code = 1;
    const float pixdim_then_offset[9] = {1, 1.924F, 2.681F, 3.403F, 1, 1, 1, 1, 352};
    char header[352] = {[123] = 2}; /* Millimetres. */
    float ras[12];
    for (size_t entry = 0; entry < 12; entry++) {
        ras[entry] = (float)(entry < 8 ? -phantom->voxel_to_world[entry] : phantom->voxel_to_world[entry]);
    }
    memcpy(header, &header_size, sizeof header_size);
    memcpy(header + 40, dim, sizeof dim);
    memcpy(header + 70, type, sizeof type);
    memcpy(header + 76, pixdim_then_offset, sizeof pixdim_then_offset);
    memcpy(header + 254, &sform_code, sizeof sform_code);
    memcpy(header + 280, ras, sizeof ras);
    memcpy(header + 344, "n+1", 4);
    write_file(stem, p, "nii", header, sizeof header, voxels, size * phantom->voxels);
    write_file(stem, p, size == 1 ? "u8" : "f64", header, 0, voxels, size * phantom->voxels);
}

int main(void) {
    static Phantom phantom;
    FILE *table = create("cohort.csv"), *cases = create("cases.txt");
    fputs("patient,Image,Mask\n", table);
    for (unsigned p = 1; p <= PATIENTS; p++) {
        make_phantom(&phantom, p - 1);
        write_volume(&phantom, "image", p, phantom.image, sizeof(double));
        write_volume(&phantom, "mask", p, phantom.mask, 1);
        fprintf(table, "%u,image-%u.nii,mask-%u.nii\n", p, p, p);
        fprintf(cases, "%zu %zu %zu", phantom.shape[0], phantom.shape[1], phantom.shape[2]);
        for (size_t entry = 0; entry < 12; entry++) {
            fprintf(cases, " %.17g", phantom.voxel_to_world[entry]);
        }
        fputc('\n', cases);
    }
    CHECK(fclose(table) == 0 && fclose(cases) == 0);
    return 0;
}
