namespace MLNet.TreeFlow;

/// <summary>The values (Origin + k × Units) / 10^Decimals. Dividing whole numbers gives doubles that print without a tail of digits.</summary>
/// <param name="Decimals">The digits after the decimal point.</param>
/// <param name="Units">The step in units of the last digit: 5 with two decimals is 0.05.</param>
/// <param name="Origin">One of the values, in the same units: 99 for prices that end in .99.</param>
/// <param name="RelativeError">How far from the step arithmetic may have left a value, as a share of it; 0 if values are exact.</param>
internal sealed record DecimalStep(int Decimals, long Units, long Origin, double RelativeError) : Step
{
    /// <summary>A column with more decimals than this is taken to have no step.</summary>
    public const int MostDecimals = 9;

    /// <summary>A double holds every whole number up to this.</summary>
    public const long LargestExact = 1L << 53;

    /// <summary>A difference of two large values is off by far more than its own size suggests, but by less than this share of a digit.</summary>
    private const double CancellationError = 1e-6;

    /// <summary>The same for floats, which are known by their larger relative error.</summary>
    private const double SingleCancellationError = 0.006;
    private const double LeastSingleError = 1e-9;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

    public static DecimalStep Whole { get; } = new(0, 1, 0, 0);

    public override double Size => Units / UnitsInOne;

    public double UnitsInOne => PowersOfTen[Decimals];

    public override double At(double index) => (Origin + (index * Units)) / UnitsInOne;

    public override double IndexOf(double value) => Math.Round(((value * UnitsInOne) - Origin) / Units);

    public override bool Holds(double value) => !(Math.Abs(Round(value) - value) > ErrorAt(value));

    /// <summary>The farthest that a value of this size may lie from the step and still count as on it.</summary>
    public double ErrorAt(double value)
    {
        double cancellation = RelativeError == 0 ? 0 : RelativeError < LeastSingleError ? CancellationError : SingleCancellationError;
        return (RelativeError * Math.Abs(value)) + (cancellation / UnitsInOne);
    }

    public override void Write(ModelWriter writer)
    {
        writer.Write(false);
        writer.Write(Decimals);
        writer.Write(Units);
        writer.Write(Origin);
        writer.Write(RelativeError);
    }

    public static DecimalStep ReadFields(ModelReader reader)
    {
        int decimals = reader.ReadInt32(0, MostDecimals);
        long units = reader.ReadInt64();
        long origin = reader.ReadInt64();
        ModelReader.Require(units is >= 1 and <= LargestExact && origin >= 0 && origin < units, "a column's step is out of range");
        return new(decimals, units, origin, reader.ReadDouble(0, 1));
    }
}
