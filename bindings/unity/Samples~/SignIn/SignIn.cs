using UnityEngine;

namespace SentinelBridge.Samples
{
    /// <summary>
    /// Run "npm run gate -- --dev" in a checkout, put its URL in Project Settings > Sentinel Bridge and switch the simulator on there.
    /// Then add this to any object, and press Play.
    /// </summary>
    public sealed class SignIn : MonoBehaviour
    {
        private string status = "";

        private void OnGUI()
        {
            if (GUILayout.Button("Sign in")) Run();
            GUILayout.Label(status);
        }

        private async void Run()
        {
            status = "Signing in...";
            SentinelVerdict verdict = await SentinelDongle.SignInAsync();
            status = verdict.Message;
            if (!verdict.Allowed) Debug.LogWarning(verdict);
        }
    }
}
