/* Buffers, and reading and writing whole files. */
#if !defined(_WIN32) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE
#endif
#include "fixture.h"

#include "base/file.h"
#include "base/file_system.h"

#include <stdio.h>
#include <string.h>
#ifndef _WIN32
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#endif

static struct memory memory;
static struct failure failure;

static megalo_error write_text(const char *path, const char *text)
{
    struct buffer content = buffer_on(&memory);
    mlo_buffer_add_string(&content, text);
    megalo_error error = mlo_file_write(path, &content, &failure);
    mlo_buffer_release(&content);
    return error;
}

/* Gives the size too, unless that is NULL. */
static megalo_error try_to_read(const char *path, size_t *size)
{
    struct buffer content = buffer_on(&memory);
    megalo_error error = mlo_file_read(path, &content, &failure);
    if (size)
        *size = content.size;
    mlo_buffer_release(&content);
    return error;
}

static void a_buffer_grows_and_its_failure_sticks(void **state)
{
    (void)state;
    struct buffer buffer = buffer_on(&memory);
    assert_string_equal(buffer_string(&buffer), "");
    mlo_buffer_print(&buffer, "%d,", 12);
    mlo_buffer_print(&buffer, "%500s", "end");
    assert_int_equal(buffer.size, 503);
    assert_string_equal(buffer.data + 499, " end");
    assert_false(mlo_buffer_reserve(&buffer, SIZE_MAX));
    mlo_buffer_add_string(&buffer, "more");
    assert_int_equal(buffer.size, 503);
    assert_int_equal(mlo_file_write("never", &buffer, &failure), MEGALO_ERROR_MEMORY);
    assert_int_equal(try_to_read("never", NULL), MEGALO_ERROR_IO);
    mlo_buffer_release(&buffer);
    assert_false(buffer.failed);
}

static void a_file_is_replaced_and_nothing_is_left_beside_it(void **state)
{
    (void)state;
    int files = count_files();
    assert_int_equal(write_text("plain", "a longer first text"), MEGALO_OK);
    assert_int_equal(write_text("plain", "second\r\n"), MEGALO_OK);
    assert_string_equal(get_file("plain").text, "second\r\n");
    assert_int_equal(count_files(), files + 1);
}

static void paths_are_utf8(void **state)
{
    (void)state;
    size_t size = 0;
    assert_int_equal(write_text("\xD0\xBB\xD0\xB8\xD1\x81\xD1\x82", "sheet"), MEGALO_OK);
    assert_int_equal(try_to_read("\xD0\xBB\xD0\xB8\xD1\x81\xD1\x82", &size), MEGALO_OK);
    assert_int_equal(size, 5);
    mlo_os_remove("\xD0\xBB\xD0\xB8\xD1\x81\xD1\x82");
}

static void errors_name_the_path_and_the_cause(void **state)
{
    (void)state;
    assert_int_equal(try_to_read("absent", NULL), MEGALO_ERROR_IO);
    assert_string_equal(failure.text, "cannot read 'absent': no such file or folder");
    assert_int_equal(write_text("absent/file", "x"), MEGALO_ERROR_IO);
    assert_string_equal(failure.text,
                        "cannot write 'absent/file': the folder 'absent' does not exist");
    assert_int_equal(try_to_read(".", NULL), MEGALO_ERROR_IO);
    assert_mentions(failure.text, "it is a folder");
    assert_int_equal(write_text(".", "x"), MEGALO_ERROR_IO);
    assert_mentions(failure.text, "it is a folder");
}

#ifndef _WIN32
static void links_and_permissions_are_kept(void **state)
{
    (void)state;
    assert_int_equal(symlink("middle", "link") || symlink("./target", "middle"), 0);
    assert_int_equal(write_text("link", "first"), MEGALO_OK);
    assert_int_equal(chmod("target", 0640), 0);
    assert_int_equal(write_text("link", "second"), MEGALO_OK);
    assert_string_equal(get_file("target").text, "second");
    struct stat status;
    assert_true(lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat("target", &status) == 0 && (status.st_mode & 0777) == 0640);

    assert_int_equal(symlink("loop", "loop"), 0);
    assert_int_equal(write_text("loop", "x"), MEGALO_ERROR_IO);
    assert_mentions(failure.text, "too many symbolic links");
}

/* Only root can make a file that is another's. */
static void the_owner_is_kept(void **state)
{
    (void)state;
    put_file("theirs", "old");
    if (chown("theirs", 4321, 8765) != 0)
        skip();
    assert_int_equal(write_text("theirs", "new"), MEGALO_OK);
    struct stat status;
    assert_true(stat("theirs", &status) == 0 && status.st_uid == 4321 && status.st_gid == 8765);
}

static void an_open_descriptor_keeps_its_place(void **state)
{
    (void)state;
    int descriptor = open("log", O_WRONLY | O_CREAT, 0600);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    assert_int_equal(write(descriptor, "a", 1), 1);
    assert_int_equal(write_text(path, "b"), MEGALO_OK);
    assert_int_equal(write(descriptor, "c", 1), 1);
    close(descriptor);
    assert_string_equal(get_file("log").text, "abc");
}

static void a_pipe_is_written_and_read_to_its_end(void **state)
{
    (void)state;
    static char text[300001];
    memset(text, 'x', sizeof text - 1);
    assert_int_equal(mkfifo("pipe", 0600), 0);
    pid_t writer = fork();
    if (writer == 0)
        _exit((int)write_text("pipe", text));
    size_t size = 0;
    int status = -1;
    assert_int_equal(try_to_read("pipe", &size), MEGALO_OK);
    assert_int_equal(waitpid(writer, &status, 0), writer);
    assert_int_equal(status, 0);
    assert_int_equal(size, sizeof text - 1);
}

static void a_failed_write_leaves_the_old_file(void **state)
{
    (void)state;
    put_file("precious", "old");
    int files = count_files();
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    megalo_error error = write_text("precious", "more than four bytes");
    setrlimit(RLIMIT_FSIZE, &before);
    assert_int_equal(error, MEGALO_ERROR_IO);
    assert_mentions(failure.text, "too large");
    assert_string_equal(get_file("precious").text, "old");
    assert_int_equal(count_files(), files);
}

static void a_huge_file_is_refused_unread(void **state)
{
    (void)state;
    size_t size = 1;
    put_file("huge", "");
    assert_int_equal(truncate("huge", (off_t)FILE_SIZE_LIMIT + 1), 0);
    assert_int_equal(try_to_read("huge", &size), MEGALO_ERROR_LIMIT);
    assert_int_equal(size, 0);
    assert_mentions(failure.text, "1024 MB");
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_buffer_grows_and_its_failure_sticks),
        cmocka_unit_test(a_file_is_replaced_and_nothing_is_left_beside_it),
        cmocka_unit_test(paths_are_utf8),
        cmocka_unit_test(errors_name_the_path_and_the_cause),
#ifndef _WIN32
        cmocka_unit_test(links_and_permissions_are_kept),
        cmocka_unit_test(the_owner_is_kept),
        cmocka_unit_test(an_open_descriptor_keeps_its_place),
        cmocka_unit_test(a_pipe_is_written_and_read_to_its_end),
        cmocka_unit_test(a_failed_write_leaves_the_old_file),
        cmocka_unit_test(a_huge_file_is_refused_unread),
#endif
    };
    mlo_memory_init(&memory, NULL);
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
