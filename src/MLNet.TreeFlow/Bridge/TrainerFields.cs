using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.FastTree;

namespace MLNet.TreeFlow;

/// <summary>Reaches, by reflection, settings of an ML.NET trainer that someone else has made. TrainerFieldsTests fails if a field has gone.</summary>
internal static class TrainerFields
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly MethodInfo Clone = typeof(object).GetMethod(nameof(MemberwiseClone), OwnFields)!;

    /// <summary>The name of the column of weights that the trainer reads, if any.</summary>
    public static string? WeightColumnOf(object trainer) => (trainer.GetType().GetField("WeightColumn")?.GetValue(trainer) as SchemaShape.Column?)?.Name;

    /// <summary>Suits a trainer to being one of thousands of small fits that run side by side and must be repeatable.</summary>
    public static void PrepareForSmallFit(object trainer)
    {
        foreach (FieldInfo field in FieldsOf(trainer))
        {
            object? value = field.GetValue(trainer);
            // SDCA's threads race, and the sums of L-BFGS depend on their number. FastTree is repeatable as it is.
            if (value is TrainerInputBase options and not TreeOptions)
                field.SetValue(trainer, OnOneThread(options));
            else if (field.Name == "NumThreads" && field.FieldType == typeof(int?))
                field.SetValue(trainer, 1);
            // LightGBM trains from this copy of its options, which it makes when it is created.
            else if (field.Name == "GbmOptions" && value is Dictionary<string, object> native)
                native["nthread"] = 1;
            // FastTree would force a full garbage collection in every fit.
            else if (field.Name == "AllowGC" && field.FieldType == typeof(bool))
                field.SetValue(trainer, false);
        }
    }

    /// <summary>The fields of a trainer's class and of its bases.</summary>
    public static IEnumerable<FieldInfo> FieldsOf(object trainer)
    {
        for (Type? type = trainer.GetType(); type is not null; type = type.BaseType)
        {
            foreach (FieldInfo field in type.GetFields(OwnFields))
                yield return field;
        }
    }

    /// <summary>A copy, since the options may be an object that the caller goes on using.</summary>
    private static object OnOneThread(TrainerInputBase options)
    {
        object copy = Clone.Invoke(options, null)!;
        copy.GetType().GetField("NumberOfThreads")?.SetValue(copy, 1);
        return copy;
    }
}
