/* The routines that CHECKSUM.BAS calls. */
#include <bascom.h>

/* COMMON /TALLY/ TEXTS%, LETTERS! */
extern struct {
    basic_integer texts;
    basic_single letters;
} tally;

/* CALL CRC32(TEXT$, SUM#): the checksum of zip and PNG. */
void crc32(const basic_string *text, basic_double *sum) {
    uint32_t crc = 0xFFFFFFFF;
    for (int i = 0; i < text->length; i++) {
        crc ^= (uint8_t)basic_text(text)[i];
        for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    basic_set_double(sum, ~crc);
    tally.texts++;
    basic_set_single(&tally.letters, basic_get_single(&tally.letters) + text->length);
}

/* CALL SHOUT(TEXT$): changes it to capitals. */
void shout(basic_string *text) {
    char *letters = basic_text(text);
    for (int i = 0; i < text->length; i++) {
        if (letters[i] >= 'a' && letters[i] <= 'z') letters[i] -= 'a' - 'A';
    }
}
