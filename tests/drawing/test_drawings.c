/* The drawings of tests/cases, and the public ones if MEGALO_DATA names their folder. */
#include "sheet_checks.h"

#include "base/number.h"

static megalo_sheet *read_file(void **state, const char *variable, const char *folder,
                               const char *name)
{
    const char *root = getenv(variable);
    if (!root)
        skip();
    char path[1000];
    snprintf(path, sizeof path, "%s/%s%s", root, folder, name);
    megalo_sheet *sheet = fresh(state);
    if (megalo_sheet_read_dxf(sheet, path))
        fail_msg("%s: %s", name, megalo_sheet_message(sheet));
    return sheet;
}

static void the_cases_are_read_right(void **state)
{
    const struct {
        const char *name, *roles;
        double length;
        const char *warning;
    } cases[] = {
        {"rings.dxf", "PHPH", 1120, "assumed"},   {"loose-lines.dxf", "PH", 400, NULL},
        {"notch.dxf", "PP", 480, NULL},           {"hatching.dxf", "OOOOOOOOOO", 1000, NULL},
        {"doubled.dxf", "P", 200, "duplicate"},   {"shared-edge.dxf", "PP", 400, "shared-edge"},
        {"tight-lead.dxf", "PPH", 332.566, NULL}, {"inches.dxf", "P", 203.2, "assumed"},
        {"void-order.dxf", "PP", 176, NULL},      {"void-impossible.dxf", "PP", 32, NULL},
        {"flipped-arc.dxf", "P", 51.416, NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        megalo_sheet *sheet = read_file(state, "MEGALO_CASES", "", cases[i].name);
        assert_roles(sheet, cases[i].roles);
        assert_near(total_length(sheet), cases[i].length, 0.001);
        if (cases[i].warning)
            assert_int_equal(count_warnings(sheet, cases[i].warning, ""), 1);
        else
            assert_int_equal(megalo_sheet_warning_count(sheet), 0);
    }
    /* The flipped arc, read last, has both its ends on one side of the D. */
    assert_near(megalo_sheet_contour_vertices(*state, 0)[0], 20, 1e-9);
    assert_near(megalo_sheet_contour_vertices(*state, 0)[3], 20, 1e-9);
}

static void what_is_not_meant_to_be_cut_is_told_or_left_out(void **state)
{
    /* What the defaults give and say, and then what the setting that they name gives. */
    const struct {
        const char *name, *roles, *kind, *words, *setting, *value, *roles_then;
    } cases[] = {
        {"sign.dxf", "PHPHHPHH", NULL, NULL, "stock", "none", "PHPHHPHH"},
        {"plain-plate.dxf", "PH", NULL, NULL, "stock", "0", "PS"},
        {"bend-lines.dxf", NULL, "linetype", "--skip-linetypes center,dashed ", "skip_linetypes",
         "center,dashed", "P"},
        {"colours.dxf", "PHH", "colour", "--mark-colours 5 ", "mark_colours", "5", "PHM"},
        {"countersink.dxf", "PPH", "countersink", "--skip-layers IV_FEATURE_PROFILES ",
         "skip_layers", "IV_FEATURE_PROFILES", "PH"},
        {"countersink.dxf", "PPH", "countersink", "--countersinks skip", "countersinks", "skip",
         "PH"},
        {"hatch-only.dxf", "PH", "assumed", "boundaries of 1 HATCH", "mark_layers", "0", "MM"},
        {"clipped-block.dxf", "P", "skipped", "a clip hides", "layers", "0", "P"},
        {"layer-case.dxf", "P", "skipped", "which is off", "mark_layers", "\xD1\x80*", "PM"},
        {"skip-insert-layer.dxf", "PH", NULL, NULL, "skip_layers", "NOTES", "P"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        megalo_sheet *sheet = read_file(state, "MEGALO_CASES", "", cases[i].name);
        if (cases[i].roles) {
            assert_roles(sheet, cases[i].roles);
            assert_int_equal(megalo_sheet_warning_count(sheet), cases[i].kind != NULL);
        }
        assert_true(!cases[i].kind || count_warnings(sheet, cases[i].kind, cases[i].words) == 1);
        assert_ok(megalo_sheet_set(sheet, cases[i].setting, cases[i].value));
        assert_roles(sheet, cases[i].roles_then);
        assert_int_equal(count_warnings(sheet, "assumed", "matches"), 0);
    }
}

static FILE *open_table(const char *name)
{
    const char *root = getenv("MEGALO_DATA");
    char path[1000];
    snprintf(path, sizeof path, "%s/%s", root ? root : "", name);
    FILE *table = root ? fopen(path, "r") : NULL;
    if (!table)
        skip();
    return table;
}

enum { NAME, UNITS, TOLERANCE, CLOSED, OPEN, INSIDE, DEPTH, LENGTH, STATUS, COLUMNS };

static bool next_row(FILE *table, char line[1000], const char *fields[COLUMNS])
{
    if (!fgets(line, 1000, table))
        return false;
    for (int i = 0; i < COLUMNS; i++) {
        fields[i] = line;
        line += strcspn(line, "\t");
        if (*line)
            *line++ = '\0';
    }
    return true;
}

static void check_row(const megalo_sheet *sheet, const char *fields[COLUMNS])
{
    double found[COLUMNS] = {0};
    for (int i = 0; i < megalo_sheet_contour_count(sheet); i++) {
        bool closed = megalo_sheet_contour_closed(sheet, i);
        int depth = closed ? megalo_sheet_contour_depth(sheet, i) : 0;
        found[closed ? CLOSED : OPEN]++;
        found[INSIDE] += depth > 0;
        found[DEPTH] = fmax(found[DEPTH], depth);
    }
    found[LENGTH] = total_length(sheet) / (fields[UNITS][0] == '1' ? 25.4 : 1);
    for (int i = CLOSED; i <= LENGTH; i++) {
        double expected = 0;
        assert_true(mlo_number_parse(fields[i], strlen(fields[i]), &expected));
        if (fabs(found[i] - expected) > (i == LENGTH ? 0.005 + 0.0005 * expected : 0))
            fail_msg("%s: column %d is %g, not %g", fields[NAME], i, found[i], expected);
    }
}

static void the_measured_drawings_match(void **state)
{
    FILE *table = open_table("drawings.tsv");
    char line[1000];
    const char *fields[COLUMNS];
    int matched = 0;
    while (next_row(table, line, fields)) {
        if (strcmp(fields[STATUS], "ok") == 0) {
            check_row(read_file(state, "MEGALO_DATA", "drawings/", fields[NAME]), fields);
            matched++;
        }
    }
    fclose(table);
    assert_int_equal(matched, 12);
}

static void the_doubtful_drawings_are_sensible(void **state)
{
    const struct {
        const char *name;
        int parts, holes, stock;
        const char *kind, *words;
    } cases[] = {
        {"nest_tray_paperspace_inch.dxf", 10, 373, 0, "assumed", "paper space"},
        {"nest_deepnest_sheet.dxf", 12, 18, 1, "gap", "0.014 mm"},
        {"nest_deepnest_commonline.dxf", 23, 204, 1, "shared-edge", "297.5 mm"},
        {"nest_egghaus_sheets.dxf", -1, -1, 16, "shared-edge", ""},
        {"nest_mearm1_cm.dxf", -1, -1, 0, "gap", "left uncut as a tab"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        megalo_sheet *sheet = read_file(state, "MEGALO_DATA", "drawings/", cases[i].name);
        assert_int_equal(count_role(sheet, MEGALO_ROLE_STOCK), cases[i].stock);
        assert_true(count_warnings(sheet, cases[i].kind, cases[i].words) > 0);
        if (cases[i].parts >= 0) {
            assert_int_equal(count_role(sheet, MEGALO_ROLE_PART), cases[i].parts);
            assert_int_equal(count_role(sheet, MEGALO_ROLE_HOLE), cases[i].holes);
        }
    }
}

static void every_sheet_has_its_stock(void **state)
{
    FILE *table = open_table("known.tsv");
    char line[1000];
    const char *fields[COLUMNS];
    int sheets = 0;
    while (next_row(table, line, fields)) {
        if (strncmp(fields[NAME], "sheets/", 7) != 0)
            continue;
        char name[200];
        snprintf(name, sizeof name, "%.*s.dxf", (int)strcspn(fields[NAME], "."), fields[NAME]);
        megalo_sheet *sheet = read_file(state, "MEGALO_DATA", "", name);
        assert_int_equal(count_role(sheet, MEGALO_ROLE_STOCK), 1);
        assert_int_equal(count_role(sheet, MEGALO_ROLE_OPEN), 0);
        assert_int_equal(count_warnings(sheet, "off-stock", ""), 0);
        sheets++;
    }
    fclose(table);
    assert_true(sheets > 80);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        sheet_test(the_cases_are_read_right),
        sheet_test(what_is_not_meant_to_be_cut_is_told_or_left_out),
        sheet_test(the_measured_drawings_match),
        sheet_test(the_doubtful_drawings_are_sensible),
        sheet_test(every_sheet_has_its_stock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
