using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A column that a transformer adds.</summary>
/// <param name="Name">The column's name. It hides an input column of the same name.</param>
/// <param name="Type">The column's type.</param>
/// <param name="Annotations">The column's annotations.</param>
/// <param name="Calculation">What its values are made from; null when its getter reads the feature columns itself.</param>
/// <param name="CreateGetter">Makes a <see cref="ValueGetter{TValue}"/> from the input row and the calculation's current results.</param>
internal sealed record OutputColumn(
    string Name, DataViewType Type, ColumnAnnotations Annotations, Calculation? Calculation, Func<DataViewRow, CurrentValues, Delegate> CreateGetter)
{
    /// <summary>Whether its getter reads the feature columns from the input row.</summary>
    public bool ReadsInput { get; init; }

    /// <summary>One result as a Single that is never infinite.</summary>
    public static OutputColumn Number(string name, Calculation calculation) =>
        Scalar(name, NumberDataViewType.Single, calculation, ItemType.ToSingle);

    /// <summary>Whether one result passes a test.</summary>
    public static OutputColumn Flag(string name, Calculation calculation, Func<double, bool> test) =>
        Scalar(name, BooleanDataViewType.Instance, calculation, test);

    /// <summary>One result, a code from 0 or NaN for none, as a key.</summary>
    public static OutputColumn Key(string name, Calculation calculation, int count, ColumnAnnotations annotations) =>
        Scalar(name, new KeyDataViewType(typeof(uint), count), calculation, code => code >= 0 ? (uint)code + 1 : 0) with { Annotations = annotations };

    /// <summary>All results as a vector of Single, none infinite.</summary>
    public static OutputColumn Vector(string name, Calculation calculation, IEnumerable<string> slotNames) => new(
        name,
        new VectorDataViewType(NumberDataViewType.Single, calculation.Width),
        new() { SlotNames = [.. slotNames] },
        calculation,
        (_, current) => (ValueGetter<VBuffer<float>>)((ref VBuffer<float> vector) =>
        {
            ReadOnlySpan<double> results = current();
            var editor = VBufferEditor.Create(ref vector, results.Length);
            for (int i = 0; i < results.Length; i++)
                editor.Values[i] = ItemType.ToSingle(results[i]);
            vector = editor.Commit();
        }));

    /// <summary>Results that are the slots of some input columns, as columns with those names, types and annotations.</summary>
    public static OutputColumn[] Like(InputSet input, Calculation calculation) =>
    [
        .. input.Layout().Select(at => new OutputColumn(
            at.Column.Name,
            at.Column.Type,
            at.Column.Annotations,
            calculation,
            (_, current) => at.Column.Item.CreateGetter(at.Column, () => current().Slice(at.FirstSlot, at.Column.SlotCount)))),
    ];

    /// <summary>A column whose getter reads the feature columns as they are, so that a sparse vector can stay sparse.</summary>
    public static OutputColumn FromInput(string name, DataViewType type, ColumnAnnotations annotations, Func<DataViewRow, Delegate> createGetter) =>
        new(name, type, annotations, null, (input, _) => createGetter(input)) { ReadsInput = true };

    private static OutputColumn Scalar<T>(string name, DataViewType type, Calculation calculation, Func<double, T> convert) =>
        new(name, type, ColumnAnnotations.None, calculation, (_, current) => (ValueGetter<T>)((ref T value) => value = convert(current()[0])));
}
