using System.Buffers.Binary;
using System.Security.Cryptography;

namespace MLNet.TreeFlow;

/// <summary>The envelope of a saved model: a signature, the format version, the length, the payload and a checksum.</summary>
internal static class ModelFile
{
    public const int FormatVersion = 2;
    public const int HeaderLength = 12;
    public const int ChecksumLength = SHA256.HashSizeInBytes;

    private const int VersionOffset = 4;
    private const int LengthOffset = 8;

    private static ReadOnlySpan<byte> Signature => "TFLW"u8;

    public static byte[] Write(Action<ModelWriter> write)
    {
        var writer = new ModelWriter();
        write(writer);
        return Seal(writer.Written);
    }

    /// <summary>Wraps a payload in its header and checksum.</summary>
    public static byte[] Seal(ReadOnlySpan<byte> payload)
    {
        var file = new byte[HeaderLength + payload.Length + ChecksumLength];
        Signature.CopyTo(file);
        BinaryPrimitives.WriteInt32LittleEndian(file.AsSpan(VersionOffset), FormatVersion);
        BinaryPrimitives.WriteInt32LittleEndian(file.AsSpan(LengthOffset), payload.Length);
        payload.CopyTo(file.AsSpan(HeaderLength));
        SHA256.HashData(file.AsSpan(..^ChecksumLength), file.AsSpan(^ChecksumLength));
        return file;
    }

    public static T Read<T>(ReadOnlyMemory<byte> file, Func<ModelReader, T> read)
    {
        ReadOnlySpan<byte> bytes = file.Span;
        ModelReader.Require(bytes.Length >= HeaderLength + ChecksumLength, "it ends too soon");
        ModelReader.Require(bytes.StartsWith(Signature), "it does not start with the format's signature");
        int version = BinaryPrimitives.ReadInt32LittleEndian(bytes[VersionOffset..]);
        if (version > FormatVersion)
        {
            throw new InvalidDataException(
                $"The model was saved in format version {version}, but this MLNet.TreeFlow reads versions up to {FormatVersion}. "
                + "Update the MLNet.TreeFlow package.");
        }

        ModelReader.Require(version >= 1, "its format version is below 1");
        int length = BinaryPrimitives.ReadInt32LittleEndian(bytes[LengthOffset..]);
        ModelReader.Require(length == bytes.Length - HeaderLength - ChecksumLength, "its length is not the one recorded");
        ModelReader.Require(SHA256.HashData(bytes[..^ChecksumLength]).AsSpan().SequenceEqual(bytes[^ChecksumLength..]), "its checksum does not match");

        var reader = new ModelReader(file[HeaderLength..^ChecksumLength], version);
        T model = read(reader);
        ModelReader.Require(reader.Remaining == 0, "bytes are left over after the model");
        return model;
    }
}
