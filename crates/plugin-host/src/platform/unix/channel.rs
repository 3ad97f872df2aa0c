//! What joins a worker to its parent: a socket and a page of shared memory. The worker inherits
//! both as descriptors of their own, apart from the standard streams that a plugin may use.

use std::env;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::check;
use crate::platform::Board;

/// Holds the numbers of the two descriptors.
const VARIABLE: &str = "PIYAVSKII_WORKER";

pub(crate) struct Channel {
    socket: UnixStream,
    board: NonNull<Board>,
}

// SAFETY: The board is made of atomics, and stays mapped until the channel is dropped.
unsafe impl Send for Channel {}
// SAFETY: As for `Send`.
unsafe impl Sync for Channel {}

impl Channel {
    /// The parent's end. The child that `command` starts gets the other from [`Self::inherited`].
    pub(crate) fn offer(command: &mut Command) -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        let mut memory = anonymous_file()?;
        // Writing claims the space now; on a full disk a sparse file would fault later.
        memory.write_all(&[0; size_of::<Board>()])?;
        let channel = Self::new(ours, &memory)?;
        // Clones are numbered from 3 up, so the child's standard streams cannot replace them.
        let gifts = [theirs.as_fd().try_clone_to_owned()?, memory.as_fd().try_clone_to_owned()?];
        command.env(VARIABLE, format!("{} {}", gifts[0].as_raw_fd(), gifts[1].as_raw_fd()));
        let bequeath = move || gifts.iter().try_for_each(|gift| set_flags(gift.as_raw_fd(), 0));
        // SAFETY: Between fork and exec it only calls `fcntl`, which is async-signal-safe.
        unsafe { command.pre_exec(bequeath) };
        Ok(channel)
    }

    /// The worker's end. It can be taken once.
    pub(crate) fn inherited() -> io::Result<Self> {
        static TAKEN: AtomicBool = AtomicBool::new(false);
        let numbers = env::var(VARIABLE).ok().filter(|_| !TAKEN.swap(true, Ordering::SeqCst));
        let numbers = numbers.unwrap_or_default();
        let mut numbers = numbers.split(' ').filter_map(|number| number.parse().ok());
        let (Some(socket @ 3..), Some(memory @ 3..)) = (numbers.next(), numbers.next()) else {
            return Err(io::Error::other("no batch started this process"));
        };
        let adopt = |descriptor| {
            set_flags(descriptor, libc::FD_CLOEXEC)?;
            // SAFETY: It is open, the parent left it for this purpose, and it is taken only once.
            io::Result::Ok(unsafe { OwnedFd::from_raw_fd(descriptor) })
        };
        print_by_line();
        Self::new(adopt(socket)?.into(), &adopt(memory)?.into())
    }

    fn new(socket: UnixStream, memory: &File) -> io::Result<Self> {
        let (length, access) = (size_of::<Board>(), libc::PROT_READ | libc::PROT_WRITE);
        // SAFETY: A new mapping at an address of the system's choice overlaps nothing.
        let address = unsafe {
            libc::mmap(ptr::null_mut(), length, access, libc::MAP_SHARED, memory.as_raw_fd(), 0)
        };
        let board = NonNull::new(address.cast()).filter(|_| address != libc::MAP_FAILED);
        Ok(Self { board: board.ok_or_else(io::Error::last_os_error)?, socket })
    }

    pub(crate) fn board(&self) -> &Board {
        // SAFETY: The mapping is aligned and long enough, and any bits are valid atomics.
        unsafe { self.board.as_ref() }
    }

    pub(crate) fn write_all(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.socket).write_all(bytes)
    }

    /// Zero bytes means that the other end is closed.
    pub(crate) fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        (&self.socket).read(buffer)
    }

    /// Whether [`Self::read`] would return at once, now or within `wait`.
    pub(crate) fn is_ready(&self, wait: Duration) -> bool {
        let mut asked =
            libc::pollfd { fd: self.socket.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        let milliseconds = wait.as_micros().div_ceil(1000).try_into().unwrap_or(i32::MAX);
        // SAFETY: It is given one valid `pollfd`.
        unsafe { libc::poll(&raw mut asked, 1, milliseconds) > 0 }
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        // SAFETY: This is the mapping that `new` made, and no borrow of it is left.
        unsafe { libc::munmap(self.board.as_ptr().cast(), size_of::<Board>()) };
    }
}

fn set_flags(descriptor: RawFd, flags: libc::c_int) -> io::Result<()> {
    // SAFETY: It touches no memory, and fails on a descriptor that is not open.
    check(unsafe { libc::fcntl(descriptor, libc::F_SETFD, flags) }).map(drop)
}

fn anonymous_file() -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        // SAFETY: The name is a C string. The wrapper is missing from older C libraries.
        let made =
            unsafe { libc::syscall(libc::SYS_memfd_create, c"board".as_ptr(), libc::MFD_CLOEXEC) };
        if let Ok(descriptor @ 0..) = RawFd::try_from(made) {
            // SAFETY: The descriptor is new, and nothing else owns it.
            return Ok(unsafe { File::from_raw_fd(descriptor) });
        }
    }
    tempfile::tempfile()
}

/// C holds back what is printed to a pipe, and a crash would lose those last words.
fn print_by_line() {
    unsafe extern "C" {
        #[cfg_attr(any(target_os = "macos", target_os = "freebsd"), link_name = "__stdoutp")]
        static stdout: *mut libc::FILE;
    }
    // SAFETY: The C library keeps `stdout` valid, and no plugin has used it yet.
    unsafe { libc::setvbuf(stdout, ptr::null_mut(), libc::_IOLBF, 0) };
}
