/* Small problem files that several tests read. */
#ifndef TESTS_FORMATS_SAMPLES_H
#define TESTS_FORMATS_SAMPLES_H

/* Node 3 comes before node 2. The best path is 1 3 2 4 5, at 2 + 5 + 4 + 9. */
#define SAMPLE_SOP                                                                                 \
    "NAME: path\nTYPE: SOP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EXPLICIT\n"                            \
    "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n5\n"                                    \
    " 0  1  2 30 1000000\n-1  0 -1  4  7\n-1  5  0 60  8\n-1  3  6  0  9\n-1 -1 -1 -1  0\nEOF\n"

/* The corners of a 3 by 4 rectangle and two far points, in the sets {1, 5}, {2}, {3, 6} and {4}. */
#define SAMPLE_SETS                                                                                \
    "DIMENSION : 6\nGTSP_SETS : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"                \
    "1 0 0\n2 3 0\n3 3 4\n4 0 4\n5 -30 0\n6 3 40\n"                                                \
    "GTSP_SET_SECTION\n1 1 5 -1\n2 2 -1\n3 3 6 -1\n4 4 -1\n"

/* Set 2 comes before set 1, and the tour starts from set 3. */
#define SAMPLE_PCGTSP                                                                              \
    "TYPE: PCGTSP\nDIMENSION: 5\nGROUPS: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\n"                          \
    "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nNODE_WEIGHT_SECTION:\n100 200 300 400 0.5\n"                 \
    "EDGE_WEIGHT_SECTION\n0 0 -1 1.25 2\n0 0 -1 3 4\n5 6 0 7 8\n9 10 11 0 -1\n12 13 14 0 0\n"      \
    "NODE_GROUP_SECTION\n1 1 2 -1\n2 3 -1\n3 4 5 -1\nSTART_GROUP_SECTION\n3\n"

/* The best route is 0 2 1 3, at 22. */
#define SAMPLE_PROBLEM_FILE                                                                        \
    "{\"points\": 4, \"start\": 0, \"closed\": true,\n"                                            \
    "\"matrix\": [[0, 2, 4, 3], [2, 0, 1, 5], [4, 1, 0, 6], [3, 5, 6, 0]],\n"                      \
    "\"megalopolises\": [{\"name\": \"rack\", \"points\": [1, 2], \"jobs\": [[1, 2, 1.5], [2, 1, " \
    "1.5]]},\n"                                                                                    \
    "{\"points\": [3]}],\n"                                                                        \
    "\"pairs\": [],\n"                                                                             \
    "\"loads\": [{\"weights\": [2, 1], \"base\": 0, \"move_rate\": 0.5,\n"                         \
    "\"curves\": [{\"megalopolis\": 1, \"through\": [[0, 0], [1, 0], [3, 4]]}]}],\n"               \
    "\"terms\": [{\"move\": [2, 3], \"once_done\": [0], \"amounts\": [7]},\n"                      \
    "{\"job\": [1, 2], \"while_remains\": [0, 1], \"amounts\": [1, 2], \"through\": [[0, 0], [2, " \
    "0], [2, 9], [3, 9]]}]}"

#endif
