namespace MLNet.TreeFlow.Tests;

/// <summary>Prints what saved models make of a data file, as an application that uses none of our types would.</summary>
internal static class Program
{
    public static int Main(string[] args)
    {
        if (AppDomain.CurrentDomain.GetAssemblies().Any(assembly => assembly.GetName().Name == "MLNet.TreeFlow"))
            return 2;

        foreach (string modelFile in args[1..])
        {
            var ml = new MLContext();
            IDataView scored = ml.Model.Load(modelFile, out _).Transform(ml.Data.LoadFromBinary(args[0]));
            foreach (string row in Cells.Rows(scored))
                Console.WriteLine(Convert.ToHexString(System.Text.Encoding.UTF8.GetBytes(row)));
        }

        return 0;
    }
}
