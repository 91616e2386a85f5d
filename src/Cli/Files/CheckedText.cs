using System.Text;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>Decodes a file, and stops at bytes that are not text or at a row that would fill the memory.</summary>
internal sealed class CheckedText : TextReader
{
    public const int LongestRow = 4_000_000;
    private const int BlockSize = 1 << 14;

    // A noncharacter stands for bytes that cannot be decoded, so that their line can be found.
    private const char Undecodable = '\uFFFF';

    private readonly StreamReader _reader;
    private readonly string _path;
    private long _line = 1;
    private long _rowLine = 1;
    private long _rowLength;
    private bool _afterReturn;
    private bool _sawWideText;

    public CheckedText(string path, Encoding? encoding)
    {
        var marking = (Encoding)(encoding ?? Encoding.UTF8).Clone();
        marking.DecoderFallback = new DecoderReplacementFallback(Undecodable.ToString());
        _reader = new StreamReader(RowSource.OpenBytes(path), marking, detectEncodingFromByteOrderMarks: true, BlockSize);
        _path = path;
    }

    public static Encoding Windows1252 { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The encoding that a file's first bytes show, if they show one.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> start)
    {
        foreach (Encoding marked in (Encoding[])[Encoding.UTF8, Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode])
        {
            if (start.StartsWith(marked.Preamble))
                return marked;
        }

        // In UTF-16, digits and delimiters put a zero in every other byte. A third of the characters must be such, as the rest may be in any script.
        Span<int> zeros = [0, 0];
        for (int i = 0; i < start.Length; i++)
            zeros[i % 2] += start[i] == 0 ? 1 : 0;
        if (Math.Abs(zeros[0] - zeros[1]) <= start.Length / 2 / 3)
            return null;
        return zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    public void StartRow(long line)
    {
        _rowLine = line;
        _rowLength = 0;
    }

    public override int Read(char[] buffer, int index, int count)
    {
        if (_rowLength > LongestRow)
        {
            throw new InputException(Invariant($"'{_path}', line {_rowLine}: the row is longer than the limit of {LongestRow:N0} characters. ")
                + "Check that the file is a table, and that no quotation mark is left open there.");
        }

        int read = _reader.Read(buffer, index, Math.Min(count, BlockSize));
        _rowLength += read;
        foreach (char c in buffer.AsSpan(index, read))
        {
            if (c == Undecodable)
                throw new UndecodableException(_line, _reader.CurrentEncoding.WebName, _sawWideText || MostlyDecodes(buffer.AsSpan(index, read)));
            if (c is < ' ' or > '~')
                Check(c);
            _afterReturn = c == '\r';
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _reader.Dispose();
        base.Dispose(disposing);
    }

    private void Check(char c)
    {
        if (c == '\0')
        {
            throw new InputException($"'{_path}' is not a text file: line {_line} holds a zero byte. "
                + "Give a CSV, TSV or Parquet file, or name its encoding with --encoding.");
        }

        if (c == '\r' || (c == '\n' && !_afterReturn))
            _line++;
        else
            _sawWideText |= !char.IsAscii(c);
    }

    /// <summary>Whether the text from this block on has as many good characters beyond ASCII as bad ones, which a code page's would not.</summary>
    private bool MostlyDecodes(ReadOnlySpan<char> block)
    {
        char[] ahead = new char[LongestRow];
        string text = string.Concat(block, ahead.AsSpan(0, _reader.ReadBlock(ahead)));
        return text.Count(c => !char.IsAscii(c)) >= 2 * text.AsSpan().Count(Undecodable);
    }

    /// <summary>Bytes that are not in the encoding. Where other text is in it, the file mixes two.</summary>
    public sealed class UndecodableException(long line, string encoding, bool mixed)
        : IOException($"line {line} is not valid {encoding}. Save the file as UTF-8, or name its encoding with --encoding.")
    {
        public bool Mixed => mixed;
    }
}
