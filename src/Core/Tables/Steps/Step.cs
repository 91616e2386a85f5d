namespace MLNet.TreeFlow;

/// <summary>The evenly spaced values that a column keeps to, such as cents, whole minutes or the first of each month.</summary>
internal abstract record Step
{
    /// <summary>The distance between neighbouring values; for months, the mean one.</summary>
    public abstract double Size { get; }

    /// <summary>The value on the step that has this whole index.</summary>
    public abstract double At(double index);

    /// <summary>The index of the nearest value on the step.</summary>
    public abstract double IndexOf(double value);

    /// <summary>Whether a value lies on the step, apart from the error of floating-point arithmetic.</summary>
    public virtual bool Holds(double value) => Round(value) == value;

    /// <summary>The nearest value on the step. NaN and the infinities stay as they are.</summary>
    public double Round(double value) => double.IsFinite(value) ? At(IndexOf(value)) : value;

    public abstract void Write(ModelWriter writer);

    public static Step Read(ModelReader reader)
    {
        bool isMonths = reader.ReadBoolean();
        return isMonths ? MonthStep.ReadFields(reader) : DecimalStep.ReadFields(reader);
    }
}
