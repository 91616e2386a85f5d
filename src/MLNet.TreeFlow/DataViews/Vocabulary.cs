namespace MLNet.TreeFlow;

/// <summary>The codes of one text slot's values, in the order first seen. It only grows while the training rows are read.</summary>
internal sealed class Vocabulary
{
    private readonly List<string> _words = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _codes =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public IReadOnlyList<string> Words => _words;

    public static Vocabulary Read(ModelReader reader)
    {
        var vocabulary = new Vocabulary();
        foreach (string word in reader.ReadList(reader.ReadString))
            vocabulary.Add(word);
        return vocabulary;
    }

    public void Write(ModelWriter writer) => writer.WriteList(_words, writer.Write);

    /// <summary>The text's code: NaN for empty text, which ML.NET takes for missing, and −1 for new text unless learning.</summary>
    public double Encode(ReadOnlySpan<char> text, bool learn)
    {
        if (text.IsEmpty)
            return double.NaN;
        if (_codes.TryGetValue(text, out int code))
            return code;
        return learn ? Add(text.ToString()) : -1;
    }

    public string Decode(double code) => code >= 0 && code < _words.Count ? _words[(int)code] : "";

    private int Add(string word)
    {
        _codes.Dictionary.TryAdd(word, _words.Count);
        _words.Add(word);
        return _words.Count - 1;
    }
}
