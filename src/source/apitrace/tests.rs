use std::io::{Cursor, Write};

use super::writer::{Argument, Writer};
use super::{Call, Parser};

/// Each call as text, and the error that ended the file, if any.
fn read(file: Vec<u8>) -> (Vec<String>, Option<String>) {
    let mut calls = Vec::new();
    let outcome = Parser::new(Cursor::new(file)).and_then(|mut parser| {
        let mut call = Call::default();
        while parser.next_call(&mut call)? {
            let values = (0..call.argument_count()).map(|index| call.argument(index)).chain(call.result());
            let words = values.flat_map(|value| value.elements()).map(|value| match value.blob() {
                Some(bytes) => format!(" {bytes:?}"),
                None => format!(" {}", value.real()),
            });
            calls.push(format!("{} {}{}", call.number, parser.function_name(call.function), words.collect::<String>()));
        }
        Ok(())
    });
    (calls, outcome.err().map(|error| error.to_string()))
}

fn sample(version: u64, calls: i32) -> (Writer, Vec<String>) {
    let mut writer = Writer::new(version);
    let call = |index: i32| {
        let name = 0x0de0 + index as u32 % 3;
        let number = index * index - 300;
        writer.call("glA", &[name.into(), number.into(), [0.5, -2.0].into(), vec![1, 2].into()], Some(7.into()));
        format!("{index} glA {name} {number} 0.5 -2 [1, 2] 7")
    };
    let expected = (0..calls).map(call).collect();
    (writer, expected)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Stored blocks, as section 9.2 of RFC 7932 allows.
fn brotli(bytes: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    for (index, block) in bytes.chunks(1000).enumerate() {
        let header = ((block.len() as u32 - 1) << 3 | 1 << 19) << u32::from(index == 0);
        file.extend(header.to_le_bytes()[..3].iter().chain(block));
    }
    file.push(3);
    file
}

fn zstd(bytes: &[u8], frame_bytes: usize) -> Vec<u8> {
    let frame = |bytes| ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest);
    let index = [0x5e, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 9, 9];
    bytes.chunks(frame_bytes).flat_map(frame).chain(index).collect()
}

fn containers(writer: &Writer) -> [Vec<u8>; 6] {
    let bytes = &writer.bytes;
    [writer.snappy(1 << 20), writer.snappy(7), gzip(bytes), brotli(bytes), zstd(bytes, 999), zstd(bytes, usize::MAX)]
}

#[test]
fn every_version_reads_alike_in_every_container() {
    for version in 0..=6 {
        let (writer, expected) = sample(version, 100);
        for file in containers(&writer) {
            assert_eq!(read(file), (expected.clone(), None));
        }
    }
}

#[test]
fn a_cut_off_file_gives_its_whole_calls_and_then_says_where_it_broke() {
    let (writer, expected) = sample(6, 20_000);
    for mut file in containers(&writer) {
        file.truncate(file.len() / 2 + 1);
        let (calls, error) = read(file);
        assert!(calls.len() > 6000 && expected.starts_with(&calls), "{} calls", calls.len());
        let error = error.unwrap();
        assert!(error.contains("cut off") && error.starts_with("call "), "{error}");
    }
}

#[test]
fn a_call_that_never_returns_is_a_crash() {
    let (mut writer, expected) = sample(6, 2);
    writer.enter("glDrawArrays", &[], false);
    let error = "call 2: the recording is cut off: glDrawArrays never returns";
    assert_eq!(read(writer.snappy(100)), (expected, Some(error.into())));
}

#[test]
fn calls_of_several_threads_come_as_they_return() {
    let mut writer = Writer::new(5);
    let [first, second, third] = [1, 2, 3].map(|value| writer.enter("glA", &[value.into()], false));
    [second, first, third].into_iter().for_each(|number| writer.leave(number, None));
    assert_eq!(read(writer.snappy(100)).0, ["1 glA 2", "0 glA 1", "2 glA 3"]);
}

#[test]
fn masks_structures_pairs_wide_strings_and_backtraces_are_read() {
    let mut writer = Writer::new(6);
    let mask = [&[10, 0, 1, 1, b'B', 4][..], &[6]].concat();
    let structure = vec![12, 0, 1, b'S', 2, 1, b'x', 1, b'y', 2, 13, 9];
    let values = [mask, vec![10, 0, 5], structure, vec![14, 7, 1, b'h', 4, 8], vec![15, 2, 0xe9, 1, 65]];
    let number = writer.enter("glA", &values.map(Argument::Raw), false);
    writer.bytes.extend([1, number as u8, 4, 2, 0, 2, 1, b'f', 4, 12, 0, 0, 0]);
    assert_eq!(read(writer.snappy(100)), (vec!["0 glA 6 5 1 9 8 0".into()], None));
}

#[test]
fn what_is_past_a_limit_is_refused_by_name() {
    let huge = [0xff, 0xff, 0xff, 0xff, 0x7f];
    let values = [
        ([&[8][..], &huge].concat(), "bytes of blobs are past the limit"),
        ([&[11][..], &huge].concat(), "values are past the limit"),
        ([&[9][..], &huge].concat(), "signature number 34359738367 is past the limit"),
        ([&[9, 0, 1][..], &huge].concat(), "a name of 34359738367 bytes is past the limit"),
        ([11, 1].repeat(100), "nested past the limit"),
        (vec![99], "no type of value 99"),
    ];
    for (value, message) in values {
        let mut writer = Writer::new(6);
        writer.call("glA", &[Argument::Raw(value)], None);
        let error = read(writer.snappy(1000)).1.unwrap();
        assert!(error.contains(message), "{error}");
    }
    let mut unfinished = Writer::new(6);
    (0..2000).for_each(|_| _ = unfinished.enter("glA", &[], false));
    let one_call = |name: &str, arguments: i32| {
        let mut writer = Writer::new(6);
        writer.call(name, &(0..arguments).map(Argument::from).collect::<Vec<_>>(), None);
        writer.snappy(1000)
    };
    let files = [
        (one_call(&"g".repeat(257), 0), "name of 257 bytes is past the limit"),
        (one_call("glA", 257), "argument 256 is past the limit"),
        (unfinished.snappy(1000), "calls in progress are past the limit"),
        (b"at\xff\xff\xff\x7f".to_vec(), "chunk of 2147483647 bytes is past the limit"),
        (b"at\x05\0\0\0\xff\xff\xff\xff\x07".to_vec(), "chunk of 2147483647 bytes is past the limit"),
        (Writer::new(7).snappy(100), "format version 7"),
        (b"# some text\n".to_vec(), "not an apitrace recording"),
        (Vec::new(), "the file is empty"),
    ];
    for (file, message) in files {
        let error = read(file).1.unwrap();
        assert!(error.contains(message), "{error}");
    }
}
