//! The threads that make checks ahead of the planner, during one `solve`.
//!
//! The planner asks for verdicts in an order that does not depend on them. They only have some
//! ready sooner, so a run gives the same path with any number of threads.

use std::any::Any;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize};
use std::thread::{self, JoinHandle, Thread};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use super::Job;
use crate::{Error, Result};

/// Handing a check over takes about a microsecond, so one must usually take this long.
const DEAR: Duration = Duration::from_micros(4);
/// Starting and ending a thread takes a tenth of this. One is started each time that checks have
/// taken so long.
const WORTH_A_THREAD: Duration = Duration::from_micros(400);
/// Waking a thread is slow, so one that has nothing to do stays awake this long.
const VIGIL: Duration = Duration::from_micros(200);
/// A user's checker may expect the stack of a main thread.
const STACK_BYTES: usize = 8 << 20;

const WAITING: u8 = 0;
const RUNNING: u8 = 1;
const FREE: u8 = 2;
const BLOCKED: u8 = 3;
/// It has failed, or is no longer wanted.
const VOID: u8 = 4;

struct Task {
    job: Job,
    state: AtomicU8,
}

impl Task {
    /// Whether this thread is the first to take it up.
    fn claim(&self, state: u8) -> bool {
        (self.state.compare_exchange(WAITING, state, AcqRel, Acquire)).is_ok()
    }
}

/// A claim to the verdict of a job. Dropping it withdraws the job.
pub(crate) struct Ticket(Arc<Task>);

impl Ticket {
    /// The verdict, if it is in.
    pub(crate) fn verdict(&self) -> Option<bool> {
        let state = self.0.state.load(Acquire);
        matches!(state, FREE | BLOCKED).then_some(state == FREE)
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.0.claim(VOID);
    }
}

/// Where a job joins the queue.
#[derive(Clone, Copy)]
pub(crate) enum Turn {
    First,
    Last,
}

/// A job's error, or its panic.
type Failure = std::result::Result<Error, Box<dyn Any + Send>>;

struct Shared {
    queue: Mutex<VecDeque<Arc<Task>>>,
    /// The length of the queue, to be read without the lock.
    queued: AtomicUsize,
    wake: Condvar,
    is_over: AtomicBool,
    failure: Mutex<Option<Failure>>,
    planner: Thread,
}

impl Shared {
    fn run(&self, task: &Task) {
        let verdict = match catch_unwind(AssertUnwindSafe(&task.job)) {
            Ok(Ok(free)) => Ok(free),
            Ok(Err(error)) => Err(Ok(error)),
            Err(panic) => Err(Err(panic)),
        };
        let state = verdict.map_or_else(
            |failure| {
                self.failure.lock().get_or_insert(failure);
                self.is_over.store(true, Release);
                VOID
            },
            |free| if free { FREE } else { BLOCKED },
        );
        task.state.store(state, Release);
    }

    /// Runs the next job that is still wanted, and says whether there was one.
    fn run_next(&self) -> bool {
        while self.queued.load(Relaxed) > 0 && !self.is_over.load(Relaxed) {
            let mut queue = self.queue.lock();
            let task = queue.pop_front();
            self.queued.store(queue.len(), Relaxed);
            drop(queue);
            if let Some(task) = task.filter(|task| task.claim(RUNNING)) {
                self.run(&task);
                return true;
            }
        }
        false
    }

    fn serve(&self) {
        let mut idle_since = None;
        while !self.is_over.load(Acquire) {
            if self.run_next() {
                self.planner.unpark();
                idle_since = None;
            } else if idle_since.get_or_insert_with(Instant::now).elapsed() < VIGIL {
                thread::yield_now();
            } else {
                let mut queue = self.queue.lock();
                if queue.is_empty() && !self.is_over.load(Acquire) {
                    self.wake.wait(&mut queue);
                }
                idle_since = None;
            }
        }
    }
}

pub(crate) struct Workers {
    /// How many threads may be started.
    most: usize,
    threads: Vec<JoinHandle<()>>,
    shared: Option<Arc<Shared>>,
    /// Keeps each task until no other thread has it, so that the thread that made a job also frees
    /// it. A thread sanitizer, which cannot see into Rust, would report anything else.
    issued: Vec<Arc<Task>>,
    /// The time that checks have taken, and how many more of them were dear than cheap.
    spent: Duration,
    dear: i64,
}

impl Workers {
    /// So many `threads` in all, with the planner's own. None is started until that pays.
    pub(crate) fn new(threads: usize) -> Self {
        Self {
            most: threads.saturating_sub(1),
            threads: Vec::new(),
            shared: None,
            issued: Vec::new(),
            spent: Duration::ZERO,
            dear: 0,
        }
    }

    /// Whether more threads may yet be started.
    #[inline]
    pub(crate) fn may_grow(&self) -> bool {
        self.threads.len() < self.most
    }

    /// How many jobs it takes to keep the other threads busy; 0 while there are none.
    #[inline]
    pub(crate) fn appetite(&self) -> usize {
        2 * self.threads.len()
    }

    /// Takes note of the time that so many checks took, and starts the threads that are due.
    pub(crate) fn note(&mut self, time: Duration, checks: u32) {
        self.dear += if time >= DEAR * checks { 1 } else { -1 };
        self.note_wait(time);
    }

    /// The same, for time in which the planner has waited for verdicts.
    pub(crate) fn note_wait(&mut self, time: Duration) {
        self.spent += time;
        while self.may_grow() && self.dear > 0 && self.spent >= WORTH_A_THREAD {
            self.spent -= WORTH_A_THREAD;
            let shared = Arc::clone(self.shared.get_or_insert_with(|| {
                Arc::new(Shared {
                    queue: Mutex::default(),
                    queued: AtomicUsize::new(0),
                    wake: Condvar::new(),
                    is_over: AtomicBool::new(false),
                    failure: Mutex::default(),
                    planner: thread::current(),
                })
            }));
            let builder = thread::Builder::new().name("gls checks".to_owned());
            match builder
                .stack_size(STACK_BYTES)
                .spawn(move || shared.serve())
            {
                Ok(thread) => self.threads.push(thread),
                // The system has no more to give, and the planner does without.
                Err(_) => self.most = self.threads.len(),
            }
        }
    }

    /// The jobs in the queue.
    pub(crate) fn backlog(&self) -> usize {
        (self.shared.as_ref()).map_or(0, |shared| shared.queued.load(Relaxed))
    }

    pub(crate) fn submit(&mut self, job: Job, turn: Turn) -> Ticket {
        if self.issued.len() == self.issued.capacity() {
            self.issued.retain(|task| Arc::strong_count(task) > 1);
            self.issued.reserve(self.issued.len());
        }
        let ticket = Ticket(Arc::new(Task {
            job,
            state: AtomicU8::new(WAITING),
        }));
        self.issued.push(Arc::clone(&ticket.0));
        if let Some(shared) = &self.shared {
            let (mut queue, task) = (shared.queue.lock(), Arc::clone(&ticket.0));
            match turn {
                Turn::First => queue.push_front(task),
                Turn::Last => queue.push_back(task),
            }
            shared.queued.store(queue.len(), Relaxed);
            drop(queue);
            shared.wake.notify_one();
        }
        ticket
    }

    /// The verdict of a job. While another thread runs it, this one runs those that follow.
    /// There is none if the ticket is from an earlier `solve`, and was not served there.
    pub(crate) fn wait(&mut self, ticket: &Ticket) -> Result<Option<bool>> {
        let Some(shared) = &self.shared else {
            return Ok(ticket.verdict());
        };
        if ticket.0.claim(RUNNING) {
            shared.run(&ticket.0);
        }
        let mut idle_since = None;
        while ticket.0.state.load(Acquire) == RUNNING {
            if shared.run_next() {
                idle_since = None;
            } else if idle_since.get_or_insert_with(Instant::now).elapsed() < VIGIL {
                thread::yield_now();
            } else {
                thread::park();
            }
        }
        self.watch().map(|()| ticket.verdict())
    }

    /// Fails as a job has, if one has.
    #[inline]
    pub(crate) fn watch(&mut self) -> Result<()> {
        match &self.shared {
            Some(shared) if shared.is_over.load(Acquire) => self.dismiss(),
            _ => Ok(()),
        }
    }

    /// Ends the threads for good, each after its present job, and fails as a job has, if one has.
    #[cold]
    pub(crate) fn dismiss(&mut self) -> Result<()> {
        match self.join() {
            None => Ok(()),
            Some(Ok(error)) => Err(error),
            Some(Err(panic)) => resume_unwind(panic),
        }
    }

    fn join(&mut self) -> Option<Failure> {
        self.most = 0;
        let shared = self.shared.take()?;
        let queue = shared.queue.lock();
        shared.is_over.store(true, Release);
        drop(queue);
        shared.wake.notify_all();
        // A job's panic has been caught, so a thread has none to pass on.
        self.threads.drain(..).for_each(|it| drop(it.join()));
        shared.failure.lock().take()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.join();
    }
}
