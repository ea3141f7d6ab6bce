//! Pixels as a PNG file. The `png` crate would add its own deflater and tables to the page's download.

use miniz_oxide::deflate::compress_to_vec_zlib;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Eight bits for each of red, green, blue and alpha, with the standard methods and no interlacing.
const RGBA: [u8; 5] = [8, 6, 0, 0, 0];
/// The filter that stores each byte less the one above it.
const UP: u8 = 2;
const COMPRESSION: u8 = 4;
const CRC_POLYNOMIAL: u32 = 0xedb8_8320;

/// RGBA pixels as a PNG file, with `origin` as its description. `None` unless the pixels fill whole rows.
pub fn png(pixels: &[u8], columns: u32, origin: Option<&str>) -> Option<Vec<u8>> {
    let stride = (columns as usize).checked_mul(4)?;
    if pixels.is_empty() || !pixels.len().is_multiple_of(stride) {
        return None;
    }
    let rows = (pixels.len() / stride) as u32;
    let mut filtered = Vec::new();
    let mut above = &vec![0; stride][..];
    for row in pixels.chunks_exact(stride) {
        filtered.push(UP);
        filtered.extend(row.iter().zip(above).map(|(own, above)| own.wrapping_sub(*above)));
        above = row;
    }

    let mut file = SIGNATURE.to_vec();
    add_chunk(&mut file, b"IHDR", &[&columns.to_be_bytes()[..], &rows.to_be_bytes(), &RGBA].concat());
    if let Some(origin) = origin {
        // The keyword, and then: not compressed, no language, no translated keyword.
        add_chunk(&mut file, b"iTXt", &[b"Description\0\0\0\0\0", origin.as_bytes()].concat());
    }
    add_chunk(&mut file, b"IDAT", &compress_to_vec_zlib(&filtered, COMPRESSION));
    add_chunk(&mut file, b"IEND", &[]);
    Some(file)
}

fn add_chunk(file: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    let mut crc = u32::MAX;
    for &byte in kind.iter().chain(data) {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = (crc >> 1) ^ if crc & 1 == 1 { CRC_POLYNOMIAL } else { 0 };
        }
    }
    file.extend([&(data.len() as u32).to_be_bytes(), kind, data, &(!crc).to_be_bytes()].concat());
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_decoder_gives_back_the_pixels_and_the_description() {
        let pixels: Vec<u8> = (0..7 * 5 * 4_u32).map(|i| (i * i) as u8).collect();
        let file = super::png(&pixels, 7, Some("ε = 1e-4")).unwrap();
        let mut reader = ::png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
        let mut decoded = vec![0; pixels.len()];
        let frame = reader.next_frame(&mut decoded).unwrap();
        assert_eq!((frame.width, frame.height, decoded), (7, 5, pixels.clone()));
        assert_eq!(reader.info().utf8_text[0].get_text().unwrap(), "ε = 1e-4");
        assert_eq!([0, 8].map(|columns| super::png(&pixels, columns, None)), [None, None]);
    }
}
