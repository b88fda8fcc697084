#include "io/points_file.h"

#include "io/crossing.h"
#include "io/points_row.h"
#include "io/settings.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double (*points)[2];
    int *lines; /* of each point */
    int count;
    int rows; /* of points, repeated ones too */
    int stated_count, stated_line;
    bool y_first;
    unsigned style;
    int line; /* that is being read, or is to blame; 0: none */
    velum_error *error;
} Reader;

#define MISTAKE(reader, ...) FAIL((reader)->error, VELUM_BAD_INPUT, __VA_ARGS__)

static bool is_missing_value(Span text) {
    static const char *const words[] = {"nan", "inf", "infinity", "na", "n/a", "null", "none"};
    if (text.start[0] == '-' || text.start[0] == '+')
        text = (Span){text.start + 1, text.length - 1};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (span_is(text, words[i]))
            return true;
    return text.length > 0 && (text.start[0] == '#' || text.start[0] == '*'); /* #N/A, ***** */
}

static bool has_digit(Span text) {
    for (size_t i = 0; i < text.length; i++)
        if (isdigit((unsigned char)text.start[i]))
            return true;
    return false;
}

/* Words above the points are a title or a header, unless they may be a first point gone wrong. */
static bool is_heading(const Row *row) {
    const Cell *cells = row->cells;
    if (row->numbers == row->count)
        return false;
    if (row->count != 2)
        return true;
    if (cells[1].is_number)
        return !has_digit(cells[0].text) && !is_missing_value(cells[0].text);
    return !cells[0].is_number &&
           !(is_missing_value(cells[0].text) && is_missing_value(cells[1].text));
}

static bool names_axis(Span text, char axis) {
    return tolower((unsigned char)text.start[0]) == axis &&
           (text.length == 1 || !islower((unsigned char)text.start[1]));
}

static bool names_y_first(const Row *row) {
    if (!names_axis(row->cells[0].text, 'y'))
        return false;
    for (size_t i = 1; i < row->text.length; i++) { /* a unit may stand between the names */
        const Span rest = {row->text.start + i, row->text.length - i};
        if (!isalnum((unsigned char)rest.start[-1]) && names_axis(rest, 'x'))
            return true;
    }
    return false;
}

static velum_status read_count(Reader *reader, double count) {
    if (count < 0 || count != floor(count))
        return MISTAKE(reader, "%g is neither a count of points nor a point (x y)", count);
    if (count > MAX_POINTS)
        return MISTAKE(reader, "%.15g points are more than the limit of %d", count, MAX_POINTS);
    reader->stated_count = (int)count;
    reader->stated_line = reader->line;
    return VELUM_OK;
}

static velum_status check_point(Reader *reader, const Row *row) {
    if (row->count != 2)
        return MISTAKE(reader, "a point has 2 values, x and y, but '%s' has %d",
                       excerpt(row->text).text, row->count);
    for (int i = 0; i < 2; i++) {
        const Cell *cell = &row->cells[i];
        if (!cell->is_number)
            return MISTAKE(reader, "'%s' is not a finite number%s", excerpt(cell->text).text,
                           reader->rows ? "" : "; if this line is a title, put # before it");
        if (fabs(cell->value) > LARGEST)
            return MISTAKE(reader, "%s is beyond the limit of %g", excerpt(cell->text).text,
                           LARGEST);
    }
    const unsigned style = reader->style |= row->style;
    const bool splits_differ = (style & SPLIT_AT_COMMA) && (style & SPLIT_OTHERWISE);
    if ((style & DECIMAL_COMMA) && ((style & DECIMAL_POINT) || splits_differ))
        return MISTAKE(reader, "'%s' is ambiguous: the file has decimal commas, but also %s",
                       excerpt(row->text).text,
                       style & DECIMAL_POINT ? "decimal points" : "commas between columns");
    if (reader->rows == MAX_POINTS)
        return MISTAKE(reader, "more points than the limit of %d", MAX_POINTS);
    return VELUM_OK;
}

static double gap(const Reader *reader, int i, int j) {
    return hypot(reader->points[i][0] - reader->points[j][0],
                 reader->points[i][1] - reader->points[j][1]);
}

static velum_status read_row(Reader *reader, const Row *row) {
    if (row->count == 0)
        return VELUM_OK;
    if (reader->rows == 0 && is_heading(row)) {
        reader->y_first = names_y_first(row);
        return VELUM_OK;
    }
    if (reader->rows == 0 && row->count == 1 && !reader->stated_line)
        return read_count(reader, row->cells[0].value);
    TRY(check_point(reader, row));
    const int k = reader->count;
    reader->points[k][0] = row->cells[reader->y_first].value;
    reader->points[k][1] = row->cells[!reader->y_first].value;
    reader->lines[k] = reader->line;
    reader->count += k == 0 || gap(reader, k, k - 1) > 0;
    reader->rows++;
    return VELUM_OK;
}

/* A last point that repeats the first may differ from it by rounding, as sin(2 pi) does from 0. */
static bool is_closed(const Reader *reader) {
    const int last = reader->count - 1;
    return last >= 2 &&
           gap(reader, last, 0) <= 0.01 * fmin(gap(reader, 0, 1), gap(reader, last, last - 1));
}

static velum_status check_curve(Reader *reader) {
    reader->line = reader->stated_line;
    if (reader->stated_line && reader->stated_count != reader->rows &&
        reader->stated_count != reader->count)
        return MISTAKE(reader, "the count says %d points, but %d follow", reader->stated_count,
                       reader->rows);
    if (reader->count < MIN_POINTS)
        return MISTAKE(reader,
                       "has %d distinct points (x y, one to a line); at least %d are needed",
                       reader->count, MIN_POINTS);
    Crossing crossing;
    TRY(crossing_find(&(Ring){.points = reader->points, .count = reader->count}, 1, &crossing,
                      reader->error));
    if (!crossing.found)
        return VELUM_OK;
    reader->line = reader->lines[crossing.point[1]];
    return MISTAKE(reader,
                   "the curve crosses itself: the edge from this point meets the one from line %d; "
                   "the points must go once round the curve, in order",
                   reader->lines[crossing.point[0]]);
}

static velum_status read_curve(Reader *reader, const char *text) {
    for (const char *at = text; *at; at += *at == '\n') {
        reader->line++;
        const Row row = points_row(at);
        TRY(read_row(reader, &row));
        at += strcspn(at, "\n");
    }
    while (is_closed(reader))
        reader->count--;
    return check_curve(reader);
}

velum_status points_parse(const char *text, const char *name, Shape *shape, velum_error *error) {
    size_t most = 1;
    for (const char *at = text; *at && most < MAX_POINTS; at++)
        most += *at == '\n';
    Reader reader = {.points = malloc(most * sizeof *reader.points),
                     .lines = malloc(most * sizeof *reader.lines),
                     .error = error};
    const velum_status status =
        reader.points && reader.lines ? read_curve(&reader, text) : OUT_OF_MEMORY(error);
    free(reader.lines);
    if (status != VELUM_OK) {
        free(reader.points);
        origin_prefix((Origin){.source = name, .line = reader.line}, error);
        return status;
    }
    shape->points = reader.points;
    shape->point_count = reader.count;
    return VELUM_OK;
}

void points_print(Text *text, const Shape *shape) {
    text_print(text, "%d\n", shape->point_count);
    for (int i = 0; i < shape->point_count; i++)
        text_print(text, "%.17g %.17g\n", shape->points[i][0], shape->points[i][1]);
}
