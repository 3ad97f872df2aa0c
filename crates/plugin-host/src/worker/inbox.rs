//! Messages on a stream of bytes: each is its length, in eight bytes, and then itself.

use std::io;

use crate::platform::Channel;

const HEADER: usize = size_of::<u64>();
const READ_SIZE: usize = 64 << 10;

/// One write for each message, so that the other side wakes once.
pub(super) fn send(channel: &Channel, message: &[u8]) -> io::Result<()> {
    channel.write_all(&[&(message.len() as u64).to_le_bytes(), message].concat())
}

/// Bytes that have arrived. It grows only by what arrives, whatever a length claims.
#[derive(Default)]
pub(super) struct Inbox {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
}

impl Inbox {
    /// The first message, if all of it is here.
    pub(super) fn take(&mut self) -> Option<Vec<u8>> {
        let (length, rest) = self.buffer[self.start..self.end].split_first_chunk::<HEADER>()?;
        let message = rest.get(..u64::from_le_bytes(*length).try_into().ok()?)?.to_vec();
        self.start += HEADER + message.len();
        Some(message)
    }

    /// Waits for more bytes. `false` means that none will ever come.
    pub(super) fn fill(&mut self, channel: &Channel) -> bool {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + READ_SIZE {
            self.buffer.resize(self.end + READ_SIZE, 0);
        }
        match channel.read(&mut self.buffer[self.end..]) {
            Ok(count) => {
                self.end += count;
                count > 0
            }
            Err(error) => error.kind() == io::ErrorKind::Interrupted,
        }
    }
}
