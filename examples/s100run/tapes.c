/* The Sorcerer's cassettes as files. The library does the signal; libsndfile does the sound formats. */
#include "runner.h"

#include <sndfile.h>

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { RECORDING_RATE = 44100, MAX_SAMPLES = 1 << 29 };

/* NULL if it is no sound file. A pipe is not tried, since that would use it up. */
static SNDFILE *open_sound(const char *path, SF_INFO *info)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return NULL;
    SNDFILE *sound = sf_open(path, SFM_READ, info);
    const int error = sf_error(NULL);
    if (!sound && error != SF_ERR_UNRECOGNISED_FORMAT && status.st_size && !has_extension(path, "tape"))
        refuse("--card: tape=%s: %s", path, sf_strerror(NULL));
    return sound;
}

static s100_tape *read_sound(session *s, const char *path, SNDFILE *sound, const SF_INFO *info)
{
    if (info->frames / info->samplerate > S100_MAX_TAPE_SECONDS ||
        info->frames > MAX_SAMPLES / info->channels)
        refuse("--card: tape=%s is too long (at most %d seconds, and %dM samples)", path,
               S100_MAX_TAPE_SECONDS, MAX_SAMPLES >> 20);
    float *samples = calloc((size_t)info->frames + 1, (size_t)info->channels * sizeof *samples);
    if (!samples)
        refuse("--card: tape=%s: out of memory", path);
    const sf_count_t frames = sf_readf_float(sound, samples, info->frames);
    sf_close(sound);

    s100_tape *tape = s100_tape_from_samples(s->bus, samples, (size_t)frames, (unsigned)info->channels,
                                             (uint32_t)info->samplerate);
    free(samples);
    if (!tape)
        refuse("--card: tape=%s: %s", path, s100_error(s->bus));
    return tape;
}

static bool ignores_relay(const char *spec)
{
    spec_item remote;
    uint64_t number = 0;
    return spec_find(&remote, spec, "remote") &&
           (s100_parse_number(remote.value, &number) ? number == 0 : strcasecmp(remote.value, "off") == 0);
}

s100_card *plug_sorcerer(session *s, const char *spec)
{
    spec_item file;
    spec_item again;
    s->remote_mode = ignores_relay(spec) ? S100_SORCERER_NO_REMOTE : 0;
    s->playing = spec_find(&file, spec, "tape");

    /* A key given twice stays in, for the library to refuse. */
    SF_INFO info = {0};
    SNDFILE *sound =
        s->playing && !spec_find(&again, file.end, "tape") ? open_sound(file.value, &info) : NULL;
    s100_tape *tape = sound ? read_sound(s, file.value, sound, &info) : NULL;
    s100_card *sorcerer = tape ? s100_plug(s->bus, "%.*s%s", (int)(file.start - spec), spec, file.end)
                               : s100_plug(s->bus, "%s", spec);
    require(s, sorcerer != NULL, "--card");
    if (tape)
        require(s,
                s100_sorcerer_insert_tape(sorcerer, 1, tape, S100_SORCERER_PLAY | s->remote_mode) == S100_OK,
                "--card");
    return sorcerer;
}

/* libsndfile's code for a file of this name, or 0. */
static int sound_format(const char *path)
{
    static const struct {
        const char *extension;
        int format;
    } formats[] = {{"wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16},   {"flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16},
                   {"aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16}, {"aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_16},
                   {"au", SF_FORMAT_AU | SF_FORMAT_PCM_16},     {"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS}};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (has_extension(path, formats[i].extension))
            return formats[i].format;
    }
    return 0;
}

void recording_prepare(session *s)
{
    const char *path = s->asked.outputs[OUTPUT_RECORD];
    if (!path)
        return;
    if (!has_extension(path, "tape") && !sound_format(path))
        refuse("--record: %s must end in .tape, .wav, .flac, .aiff, .au or .ogg", path);

    const uint64_t seconds = s->asked.clocks / S100_SORCERER_HZ + 1;
    s->recording =
        s100_tape_blank(s->bus, seconds < S100_MAX_TAPE_SECONDS ? (unsigned)seconds : S100_MAX_TAPE_SECONDS);
    require(s, s->recording != NULL, "--record");
    s->recorder = s->playing ? 2 : 1;
    require(s,
            s100_sorcerer_insert_tape(s->sorcerer, s->recorder, s->recording,
                                      S100_SORCERER_RECORD | s->remote_mode) == S100_OK,
            "--record");
}

static void write_bytes(session *s)
{
    uint8_t *bytes = NULL;
    size_t size = 0;
    if (s100_tape_to_bytes(s->recording, &bytes, &size) != S100_OK)
        fail_output(s, "--record: %s", s100_error(s->bus));
    else if (file_create(s, OUTPUT_RECORD))
        fwrite(bytes, 1, size, s->files[OUTPUT_RECORD]);
    file_close(s, OUTPUT_RECORD);
}

static void write_sound(session *s, const char *path)
{
    float *samples = NULL;
    size_t frames = 0;
    if (s100_tape_to_samples(s->recording, RECORDING_RATE, &samples, &frames) != S100_OK) {
        fail_output(s, "--record: %s", s100_error(s->bus));
        return;
    }
    SF_INFO info = {.samplerate = RECORDING_RATE, .channels = 1, .format = sound_format(path)};
    SNDFILE *sound = sf_open(path, SFM_WRITE, &info);
    /* A second at a time: the Vorbis encoder keeps all that it is handed on the stack. */
    bool written = sound != NULL;
    for (size_t done = 0; written && done < frames; done += RECORDING_RATE) {
        const sf_count_t count =
            (sf_count_t)(frames - done < RECORDING_RATE ? frames - done : RECORDING_RATE);
        written = sf_writef_float(sound, samples + done, count) == count;
    }
    if (!written)
        fail_output(s, "--record: cannot write %s: %s", path, sf_strerror(sound));
    if (sound && sf_close(sound) != 0 && written)
        fail_output(s, "--record: cannot finish %s", path);
}

void recording_finish(session *s)
{
    const char *path = s->asked.outputs[OUTPUT_RECORD];
    if (!path)
        return;
    s100_sorcerer_view view;
    if (s100_sorcerer_inspect(s->sorcerer, &view) == S100_OK && !view.tape_left[s->recorder - 1])
        say("--record: the tape ran out; it holds at least %d seconds", S100_MAX_TAPE_SECONDS);
    size_t changes = 0;
    s100_tape_intervals(s->recording, &changes);
    if (!changes)
        say("--record: nothing was recorded, as the motor of recorder %u never ran", s->recorder);

    if (has_extension(path, "tape"))
        write_bytes(s);
    else
        write_sound(s, path);
}
