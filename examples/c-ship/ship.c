/* A VHF ship station that sends distress alerts, behind the station port of docs/station-port.md. */

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* From the start of one attempt to the next. The top leaves room for the wait for a free channel. */
#ifndef REPEAT_MS
#define REPEAT_MS 210000
#endif
#define REPEAT_SPREAD_MS 59000
#define PATIENCE_MS 1000
#define ALERTS_IN_ATTEMPT 5
#define CHANNEL_70 156525000L
#define TIME_MASK 0x3FFFFFFFu
#define MAX_FRAME 240
#define MINUTE 10000L

enum { DISTRESS = 112, ALL_SHIPS = 116, ACKNOWLEDGEMENT = 110, VOICE = 100, END = 127, UNDESIGNATED = 7 };
enum state { SAFE, WAITING_FOR_CHANNEL, ALERTING, WAITING_FOR_ACK, ACKNOWLEDGED };

static const char *const NATURES[] = {"fire",   "flooding",     "collision",  "grounding", "listing",      "sinking",
                                      "adrift", "undesignated", "abandoning", "piracy",    "man_overboard"};

static struct {
    bool on, has_mmsi, has_position, has_utc, channel_busy, alerted;
    uint8_t mmsi[5];
    long latitude, longitude;
    uint32_t random, now;
    uint64_t utc_ms;
    int unfinished; /* sends and retunes */
    enum state state;
    uint32_t deadline, attempt_began;
    int nature, attempts, alerts_left;
    uint8_t information[9]; /* nature, position, time and mode, as last sent */
} ship;

static uint16_t crc(const uint8_t *data, size_t length) {
    uint16_t value = 0xFFFF;
    for (size_t i = 0; i < length; i++) {
        value ^= (uint16_t)(data[i] << 8);
        for (int bit = 0; bit < 8; bit++) value = (uint16_t)(value & 0x8000 ? value << 1 ^ 0x1021 : value << 1);
    }
    return value;
}

static uint8_t xor_of(const uint8_t *symbols, size_t length) {
    uint8_t check = 0;
    while (length--) check ^= *symbols++;
    return check;
}

static uint8_t *put(uint8_t *to, const uint8_t *symbols, size_t length) {
    return (uint8_t *)memcpy(to, symbols, length) + length;
}

static void put_digits(uint8_t *to, int symbols, long long number) {
    for (; symbols--; number /= 100) to[symbols] = (uint8_t)(number % 100);
}

static uint32_t random_below(uint32_t limit) {
    ship.random = ship.random * 1664525u + 1013904223u;
    return (ship.random >> 8) % limit;
}

static void show_error(const char *message) { printf("event error {\"message\": \"%s\"}\n", message); }

static void tune(long hertz) {
    printf("tune radio %ld %ld\n", hertz, hertz);
    ship.unfinished++;
}

/* Sends the call that starts with `head` and goes on with the distress information. */
static void send_call(const uint8_t *head, size_t head_length, bool expanded) {
    uint8_t frame[MAX_FRAME] = {0xB5, 0, 0x62, 0, 0}, *call = frame + 5;
    uint8_t *end = put(put(call, head, head_length), ship.information, sizeof ship.information);
    *end++ = END;
    *end = xor_of(call + 1, (size_t)(end - call - 1));
    end++;
    if (expanded && ship.has_position) {
        uint8_t expansion[7] = {100, 0, 0, 0, 0, END};
        put_digits(expansion + 1, 4, labs(ship.latitude) % MINUTE * MINUTE + labs(ship.longitude) % MINUTE);
        expansion[6] = xor_of(expansion, 6);
        end = put(end, expansion, sizeof expansion);
    }
    frame[1] = (uint8_t)(end - frame + 2);
    printf("send radio ");
    for (uint8_t *octet = frame; octet < end; octet++) printf("%02x", *octet);
    printf("%04x\n", crc(frame, (size_t)(end - frame)));
    ship.unfinished++;
}

static void send_alert(void) {
    uint8_t head[7] = {DISTRESS, DISTRESS};
    put(head + 2, ship.mmsi, 5);
    send_call(head, sizeof head, --ship.alerts_left == 0);
}

static void cancel(void) {
    uint8_t head[14] = {ALL_SHIPS, ALL_SHIPS, DISTRESS, [8] = ACKNOWLEDGEMENT};
    put(head + 3, ship.mmsi, 5);
    put(head + 9, ship.mmsi, 5);
    if (ship.alerted) send_call(head, sizeof head, true);
    printf("event distress_cancelled {\"nature\": \"%s\"}\n", NATURES[ship.nature]);
    ship.state = SAFE;
}

static long long degrees_and_minutes(long angle) { return labs(angle) / MINUTE / 60 * 100 + labs(angle) / MINUTE % 60; }

static void start_attempt(void) {
    long long quadrant = (ship.latitude < 0) * 2 + (ship.longitude < 0);
    long long position =
        (quadrant * 10000 + degrees_and_minutes(ship.latitude)) * 100000 + degrees_and_minutes(ship.longitude);
    int minute = (int)(ship.utc_ms / 60000 % 1440);
    ship.information[0] = (uint8_t)(100 + ship.nature);
    put_digits(ship.information + 1, 5, ship.has_position ? position : 9999999999LL);
    put_digits(ship.information + 6, 2, ship.has_position && ship.has_utc ? minute / 60 * 100 + minute % 60 : 8888);
    ship.information[8] = VOICE;
    ship.state = ALERTING;
    ship.alerted = true;
    ship.attempt_began = ship.now;
    ship.alerts_left = ALERTS_IN_ATTEMPT;
    send_alert();
    printf("event distress_sent {\"nature\": \"%s\", \"attempt\": %d}\n", NATURES[ship.nature], ++ship.attempts);
}

static void ask_for_channel(void) {
    ship.state = WAITING_FOR_CHANNEL;
    ship.deadline = (ship.now + PATIENCE_MS) & TIME_MASK;
}

static bool is_unanswered(void) { return ship.state != SAFE && ship.state != ACKNOWLEDGED; }

static bool has_deadline(void) {
    return ship.state == WAITING_FOR_ACK || (ship.state == WAITING_FOR_CHANNEL && !ship.unfinished);
}

static bool is_due(void) { return has_deadline() && ((ship.now - ship.deadline) & TIME_MASK) <= TIME_MASK / 2; }

/* Does whatever the last input has made possible. */
static void proceed(void) {
    if (ship.state == WAITING_FOR_ACK && is_due()) ask_for_channel();
    if (ship.unfinished) return;
    if (ship.state == WAITING_FOR_CHANNEL && (!ship.channel_busy || is_due())) {
        start_attempt();
    } else if (ship.state == ALERTING && ship.alerts_left) {
        send_alert();
    } else if (ship.state == ALERTING) {
        ship.state = WAITING_FOR_ACK;
        ship.deadline = (ship.attempt_began + REPEAT_MS + random_below(REPEAT_SPREAD_MS)) & TIME_MASK;
    }
}

static void hear(const char *hex) {
    uint8_t frame[MAX_FRAME];
    const uint8_t *call = frame + 5, head[] = {ALL_SHIPS, ALL_SHIPS, DISTRESS};
    size_t length = 0;
    while (length < MAX_FRAME && hex[0] != ' ' && sscanf(hex, "%2hhx", frame + length) == 1 && hex[1]) length++, hex += 2;
    if (length < 7 + 25 || frame[0] != 0xB5 || frame[1] != length || crc(frame, length)) return;
    if ((frame[2] & 0xCF) != 0x42 || frame[3] & 0x80 || memchr(call, 255, 25) || xor_of(call + 1, 24)) return;
    if (memcmp(call, head, 3) || call[8] != ACKNOWLEDGEMENT || call[23] != END) return;
    if (memcmp(call + 9, ship.mmsi, 5) || !memcmp(call + 3, ship.mmsi, 5) || !ship.alerted || !is_unanswered()) return;
    ship.state = ACKNOWLEDGED;
    printf("event distress_acknowledged {\"by\": \"%02d%02d%02d%02d%d\"}\n", call[3], call[4], call[5], call[6],
           call[7] / 10);
}

static void raise_distress(const char *nature) {
    int number = *nature ? -1 : UNDESIGNATED;
    for (size_t i = 0; i < sizeof NATURES / sizeof *NATURES; i++)
        if (!strcmp(nature, NATURES[i])) number = (int)i;
    if (number < 0 || !ship.has_mmsi) {
        show_error(number < 0 ? "there is no such nature of distress" : "this station has no MMSI");
        return;
    }
    if (ship.state == SAFE) ship.attempts = 0, ship.alerted = false;
    ship.nature = number;
    ask_for_channel();
}

static void set_power(bool on) {
    if (on == ship.on) return;
    if (is_unanswered()) cancel();
    ship.on = on;
    ship.state = SAFE;
    tune(on ? CHANNEL_70 : 0);
}

/* What follows `word` at the start of `text`, or NULL. */
static const char *after(const char *text, const char *word) {
    size_t length = strlen(word);
    if (strncmp(text, word, length) || (text[length] && text[length] != ' ')) return NULL;
    return text + length + (text[length] == ' ');
}

static void obey_operator(const char *line) {
    if (!strcmp(line, "power on") || !strcmp(line, "power off")) set_power(!strcmp(line, "power on"));
    else if (!ship.on) show_error("the power is off");
    else if (after(line, "distress")) raise_distress(after(line, "distress"));
    else if (strcmp(line, "cancel")) show_error("there is no such command");
    else if (ship.state == SAFE) show_error("this ship has sent no alert");
    else cancel();
}

/* The text after "key": in the settings. A real device would use a JSON parser. */
static const char *setting(const char *json, const char *quoted_key) {
    const char *found = strstr(json, quoted_key);
    return found ? found + strlen(quoted_key) : "";
}

static void set_up(const char *json) {
    long long mmsi = 0;
    unsigned long seed = 0;
    memset(&ship, 0, sizeof ship);
    ship.has_mmsi = sscanf(setting(json, "\"mmsi\":"), " \"%9lld", &mmsi) == 1;
    put_digits(ship.mmsi, 5, mmsi * 10);
    ship.has_position = sscanf(setting(json, "\"position\":"), " [%ld ,%ld", &ship.latitude, &ship.longitude) == 2;
    sscanf(setting(json, "\"seed\":"), "%lu", &seed);
    ship.random = (uint32_t)seed;
}

static void take_input(uint32_t now, const char *input) {
    const char *rest;
    ship.utc_ms += (now - ship.now) & TIME_MASK;
    ship.now = now;
    if (after(input, "start")) set_power(true);
    else if ((rest = after(input, "utc"))) ship.has_utc = true, ship.utc_ms = strtoull(rest, NULL, 10) * 1000;
    else if ((rest = after(input, "line"))) obey_operator(rest);
    else if ((rest = after(input, "heard radio"))) hear(rest);
    else if ((rest = after(input, "carrier radio"))) ship.channel_busy = *rest == '1';
    else if (after(input, "done radio")) ship.unfinished--;
    else if (!after(input, "tick") && !after(input, "heard") && !after(input, "carrier")) puts("refused unknown input");
    proceed();
}

int main(void) {
    static char line[16384];
    while (fgets(line, sizeof line, stdin)) {
        char *input;
        line[strcspn(line, "\r\n")] = '\0';
        unsigned long now = strtoul(line, &input, 10);
        if (after(line, "hello")) puts("hello 1 ship");
        else if (after(line, "setup")) set_up(line);
        else if (input != line && *input == ' ') take_input((uint32_t)now, input + 1);
        else if (!after(line, "stored")) puts("refused unknown line");
        if (has_deadline()) printf("wake %lu\n", (unsigned long)ship.deadline);
        else puts("wake never");
        fflush(stdout);
    }
    return 0;
}
