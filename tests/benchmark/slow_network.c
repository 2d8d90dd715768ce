/* Preloaded into the ranks of one machine, it puts a network between them.
 *
 * A rank's messages leave one after another. Each takes $NETWORK_LATENCY seconds plus its bytes
 * over $NETWORK_BANDWIDTH, while the rank computes on. The data still go by the real MPI; a second
 * message tells when they are due, and the receiver's wait lasts until then. A reduction takes
 * log2(ranks) latencies more.
 *
 * It knows the two forms that halos have had: persistent requests, and MPI_Isend and MPI_Irecv of
 * doubles. The file $NETWORK_LOG.RANK gets a line for each message sent: the receiver, the bytes,
 * and the count of polls and the CPU seconds, both at its start and when the wait for it began. */
#include <math.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_REQUESTS = 4096 };

typedef struct {
    MPI_Request request, notice;
    int peer, tag;
    bool sends, persists, is_under_way;
    double bytes, due, started;
    long polls;
} message;

static message messages[MOST_REQUESTS];
static int message_count;
static MPI_Comm notices;
static double latency, bandwidth, link_is_free;
static long polls;
static FILE *log_file;

static double read_clock(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Spins in MPI, as a real wait does. */
static void wait_until(double time) {
    for (int unused = 0; read_clock(CLOCK_MONOTONIC) < time;)
        PMPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, notices, &unused, MPI_STATUS_IGNORE);
}

static double setting(const char *name, double otherwise) {
    const char *text = getenv(name);
    return text ? strtod(text, NULL) : otherwise;
}

static int join(int code) {
    latency = setting("NETWORK_LATENCY", 0);
    bandwidth = setting("NETWORK_BANDWIDTH", INFINITY);
    int rank = 0;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    PMPI_Comm_dup(MPI_COMM_WORLD, &notices);
    const char *log = getenv("NETWORK_LOG");
    char path[4096];
    if (log && snprintf(path, sizeof path, "%s.%d", log, rank) > 0)
        log_file = fopen(path, "we");
    return code;
}

int MPI_Init(int *argc, char ***argv) {
    return join(PMPI_Init(argc, argv));
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
    return join(PMPI_Init_thread(argc, argv, required, provided));
}

static message *slot_of(MPI_Request request) {
    for (int i = 0; i < message_count; i++)
        if (messages[i].request == request)
            return &messages[i];
    return NULL;
}

static message *find(MPI_Request request) {
    return request == MPI_REQUEST_NULL ? NULL : slot_of(request);
}

static void forget(message *known) {
    if (known)
        known->request = MPI_REQUEST_NULL;
}

static void start(message *known) {
    if (!known)
        return;
    known->is_under_way = true;
    if (!known->sends) {
        PMPI_Irecv(&known->due, 1, MPI_DOUBLE, known->peer, known->tag, notices, &known->notice);
        return;
    }
    link_is_free =
        fmax(link_is_free, read_clock(CLOCK_MONOTONIC)) + latency + known->bytes / bandwidth;
    PMPI_Send(&link_is_free, 1, MPI_DOUBLE, known->peer, known->tag, notices);
    known->polls = polls;
    known->started = log_file ? read_clock(CLOCK_THREAD_CPUTIME_ID) : 0;
}

/* Takes note of the request that a call has just made, and passes on that call's code. */
static int note(int code, message made, int count, MPI_Datatype type, MPI_Comm comm) {
    int likeness = MPI_UNEQUAL, size = 0;
    PMPI_Comm_compare(comm, MPI_COMM_WORLD, &likeness);
    if (made.peer < 0 || made.tag < 0 || !(made.persists || type == MPI_DOUBLE) ||
        (likeness != MPI_IDENT && likeness != MPI_CONGRUENT))
        return code;
    message *slot = slot_of(MPI_REQUEST_NULL);
    if (!slot && message_count == MOST_REQUESTS)
        return PMPI_Abort(comm, 1);
    slot = slot ? slot : &messages[message_count++];
    PMPI_Type_size(type, &size);
    *slot = made;
    slot->bytes = (double)count * size;
    if (!made.persists)
        start(slot);
    return code;
}

int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request) {
    const int code = PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
    return note(code, (message){*request, .peer = dest, .tag = tag, .sends = true}, count, datatype,
                comm);
}

int MPI_Irecv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
              MPI_Request *request) {
    const int code = PMPI_Irecv(buf, count, datatype, source, tag, comm, request);
    return note(code, (message){*request, .peer = source, .tag = tag}, count, datatype, comm);
}

int MPI_Send_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag,
                  MPI_Comm comm, MPI_Request *request) {
    const int code = PMPI_Send_init(buf, count, datatype, dest, tag, comm, request);
    return note(code,
                (message){*request, .peer = dest, .tag = tag, .sends = true, .persists = true},
                count, datatype, comm);
}

int MPI_Recv_init(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
                  MPI_Request *request) {
    const int code = PMPI_Recv_init(buf, count, datatype, source, tag, comm, request);
    return note(code, (message){*request, .peer = source, .tag = tag, .persists = true}, count,
                datatype, comm);
}

int MPI_Request_free(MPI_Request *request) {
    forget(find(*request));
    return PMPI_Request_free(request);
}

int MPI_Start(MPI_Request *request) {
    return MPI_Startall(1, request);
}

int MPI_Startall(int count, MPI_Request array_of_requests[]) {
    for (int i = 0; i < count; i++)
        start(find(array_of_requests[i]));
    return PMPI_Startall(count, array_of_requests);
}

/* The time at which the message is due, or 0 for one that this rank sent. */
static double finish(message *known) {
    if (!known || !known->is_under_way)
        return 0;
    known->is_under_way = false;
    if (!known->sends)
        PMPI_Wait(&known->notice, MPI_STATUS_IGNORE);
    else if (log_file)
        (void)fprintf(log_file, "%d %.0f %ld %ld %.6f %.6f\n", known->peer, known->bytes,
                      known->polls, polls, known->started, read_clock(CLOCK_THREAD_CPUTIME_ID));
    if (!known->persists)
        forget(known);
    return known->sends ? 0 : known->due;
}

int MPI_Wait(MPI_Request *request, MPI_Status *status) {
    const double due = finish(find(*request));
    const int code = PMPI_Wait(request, status);
    wait_until(due);
    return code;
}

int MPI_Waitall(int count, MPI_Request array_of_requests[], MPI_Status *array_of_statuses) {
    double due = 0;
    for (int i = 0; i < count; i++)
        due = fmax(due, finish(find(array_of_requests[i])));
    const int code = PMPI_Waitall(count, array_of_requests, array_of_statuses);
    wait_until(due);
    return code;
}

int MPI_Iprobe(int source, int tag, MPI_Comm comm, int *flag, MPI_Status *status) {
    polls++;
    return PMPI_Iprobe(source, tag, comm, flag, status);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
    int ranks = 1;
    PMPI_Comm_size(comm, &ranks);
    const int code = PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
    wait_until(read_clock(CLOCK_MONOTONIC) + latency * log2(ranks));
    return code;
}
