//! Both trace formats hold every command exactly.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::chip::command::*;
use crate::error::Result;
use crate::source::*;

/// Often round, next to a short decimal or at an extreme, as real values are.
fn bits() -> impl Strategy<Value = i64> {
    prop_oneof![
        (any::<i64>(), 0..64, 0..64).prop_map(|(bits, down, up)| bits >> down << up),
        (-99_999..99_999_i64, 0..5_u32, -2..=2_i64)
            .prop_map(|(digits, places, off)| (digits << 32) / 10_i64.pow(places) + off),
        select(&[i64::MIN, i64::MAX])
    ]
}

fn word() -> impl Strategy<Value = u32> {
    bits().prop_map(|bits| bits as u32)
}

fn fit(kind: Kind, bits: i64) -> i64 {
    match kind {
        Kind::Unsigned | Kind::Handle => (bits as u32).into(),
        Kind::Signed => (bits as i32).into(),
        Kind::Real => bits,
        Kind::Choice(names) => bits.rem_euclid(names.len() as i64),
        Kind::Flags(names) => bits.rem_euclid(1 << names.len()),
    }
}

fn command() -> impl Strategy<Value = Command> {
    let handle = || word().prop_map(Handle);
    let triple = || [word(), word(), word()];
    let data = || prop::collection::vec(any::<u8>(), 0..120);
    let placement = || prop::option::of(word());
    let shape = (select(ImageKind::ALL), select(Format::ALL), triple(), word(), word())
        .prop_map(|(kind, format, size, levels, samples)| ImageShape { kind, format, size, levels, samples });
    let set = (0..REGISTERS.registers.len(), prop::collection::vec(bits(), 32)).prop_map(|(position, bits)| {
        let register = &REGISTERS.registers[position];
        let cells = register.declaration.kinds.iter().zip(bits).map(|(&kind, bits)| fit(kind, bits)).collect();
        Command::Set { register: register.id, cells }
    });
    let routine = select(&["reset", "clear", "draw", "draw_indexed", "copy", "mipmap", "patch", "swap", "my-own_2"]);
    let arguments = prop::collection::vec(prop_oneof![4 => 0..8i64, 1 => bits()], 0..5);
    prop_oneof![
        6 => set,
        3 => (routine, arguments).prop_map(|(name, cells)| Command::Call { routine: name.into(), arguments: cells.into() }),
        1 => (handle(), word(), placement())
            .prop_map(|(handle, bytes, placement)| Command::CreateBuffer { handle, bytes, placement }),
        1 => (handle(), shape, placement())
            .prop_map(|(handle, shape, placement)| Command::CreateImage { handle, shape, placement }),
        1 => handle().prop_map(|handle| Command::Destroy { handle }),
        1 => (handle(), word(), data()).prop_map(|(handle, offset, data)| Command::WriteBuffer { handle, offset, data }),
        1 => (handle(), word(), triple(), triple(), data())
            .prop_map(|(handle, level, origin, size, data)| Command::WriteImage { handle, level, origin, size, data }),
    ]
}

pub fn drain(mut source: impl Source) -> Result<Vec<Command>> {
    std::iter::from_fn(|| source.next_command().transpose()).map(|next| Ok(next?.command)).collect()
}

pub fn written<W: Writer>(commands: &[Command]) -> Vec<u8> {
    let mut writer = W::default();
    let mut bytes = Vec::new();
    commands.iter().for_each(|command| writer.write(command, &mut bytes).unwrap());
    writer.finish(&mut bytes).unwrap();
    bytes
}

fn to_binary(commands: &[Command]) -> Vec<u8> {
    written::<binary::Writer>(commands)
}

fn from_binary(bytes: &[u8]) -> Result<Vec<Command>> {
    drain(binary::Reader::new(bytes)?)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn binary_to_text_to_binary_gives_the_same_bytes(commands in prop::collection::vec(command(), 0..60)) {
        let bytes = to_binary(&commands);
        let text = written::<text::Writer>(&from_binary(&bytes)?);
        let again = drain(text::Reader::from_text(str::from_utf8(&text)?)?)?;
        prop_assert_eq!(&again, &commands);
        prop_assert_eq!(to_binary(&again), bytes);
    }

    #[test]
    fn a_cut_or_a_flipped_bit_is_noticed(commands in prop::collection::vec(command(), 0..20), place: prop::sample::Index) {
        let mut bytes = to_binary(&commands);
        let bit = place.index(8 * bytes.len());
        prop_assert!(from_binary(&bytes[..bit / 8]).unwrap_err().to_string().contains("cut short"));
        bytes[bit / 8] ^= 1 << (bit % 8);
        prop_assert!(from_binary(&bytes).is_err());
    }
}

#[test]
fn a_stated_length_is_checked_before_it_is_allocated() {
    let write =
        |length: &[u8]| from_binary(&[b"\x89FRB\n\x01\0\0\0\x05\x01\0", length].concat()).unwrap_err().to_string();
    assert_eq!(
        write(b"\x81\x80\x80\x80\x01"),
        "command 0, at byte 9: a write of 268435457 bytes is past the limit of 256 MiB"
    );
    assert!(write(b"\x80\x80\x80\x80\x01").contains("cut short"));
}
