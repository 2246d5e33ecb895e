/* SimGrid answers some faults with abort() or a wild pointer. The known ones are refused earlier,
 * and this net catches the rest. The memory that its jump abandons is harmless, since the loading,
 * the look-up or the run is then given up. */
#include "engine/simgrid/internal.hpp"

#include <array>
#include <csetjmp>
#include <csignal>

namespace pf::sg
{
namespace
{

sigjmp_buf escape;
std::array<char, 2048> logged;
FILE *log_stream;

void on_fatal_signal(int /*number*/)
{
    siglongjmp(escape, 1);
}

std::string attempt(const std::function<void()> &action)
{
    try {
        action();
        return "";
    } catch (const std::exception &error) {
        return *error.what() ? error.what() : "it gave no reason";
    }
}

std::string take_log()
{
    if (log_stream) {
        fflush(log_stream);
        rewind(log_stream);
    }
    std::string text = logged[0] ? logged.data() : "it crashed";
    logged.fill(0);
    return text;
}

} // namespace

void capture_log(bool is_captured)
{
    if (is_captured == (log_stream != nullptr))
        return;
    if (log_stream)
        fclose(log_stream);
    log_stream = is_captured ? fmemopen(logged.data(), logged.size() - 1, "w") : nullptr;
    xbt_log_appender_set(&_XBT_LOGV(XBT_LOG_ROOT_CAT),
                         xbt_log_appender_stream(is_captured ? log_stream : stderr));
}

std::string guarded(const std::function<void()> &action)
{
    struct sigaction trap = {};
    struct sigaction old_abort = {};
    struct sigaction old_fault = {};
    trap.sa_handler = on_fatal_signal;
    trap.sa_flags = SA_ONSTACK | SA_NODEFER;
    sigaction(SIGABRT, &trap, &old_abort);
    sigaction(SIGSEGV, &trap, &old_fault);
    std::string complaint;
    if (sigsetjmp(escape, 0) == 0)
        complaint = attempt(action);
    else
        complaint = take_log();
    sigaction(SIGABRT, &old_abort, nullptr);
    sigaction(SIGSEGV, &old_fault, nullptr);
    return complaint;
}

} // namespace pf::sg
